"""Work on a dask.distributed cluster. dask itself is imported only when a cluster is named."""

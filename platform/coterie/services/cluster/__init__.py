"""Work on a dask.distributed cluster. Nothing here is imported unless a cluster is named."""

"""Computations on graphs and partitions. Nothing here does I/O."""

"""Detect, measure, compare and delete the partitions of a stored crawl."""

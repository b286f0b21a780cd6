"""Rank the nodes of a stored crawl, and describe its network."""

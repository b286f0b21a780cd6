"""The names of a stored crawl's communities."""

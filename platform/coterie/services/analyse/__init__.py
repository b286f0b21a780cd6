"""Answer questions about a stored crawl."""

"""How far communities can be trusted: whether they are real, and whether a crawl has all of them."""

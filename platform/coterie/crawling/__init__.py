"""The one crawl loop, with its limits, live labels, fetch pools and journal."""

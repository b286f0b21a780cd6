MERGE (d:CrawlDraft {crawl: $crawl, name: $draft})
ON CREATE SET d.target = $name, d.batches = 0

MATCH (d:CrawlDraft {crawl: $crawl, name: $draft})
SET d.locked = true
REMOVE d.locked
WITH d WHERE d:CrawlDraft
SET d.retired = true

MATCH (d:CrawlDraft {crawl: $crawl, name: $draft})
DETACH DELETE d

MATCH (p:CrawlPartition {crawl: $crawl, name: $name})
SET p.measures = $measures

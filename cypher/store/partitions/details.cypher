MATCH (p:CrawlPartition {crawl: $crawl, name: $name})
RETURN p.details AS details

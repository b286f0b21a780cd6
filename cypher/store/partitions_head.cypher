MATCH (p:CrawlPartition {crawl: $crawl, name: $name})
RETURN p.revision AS revision, p.details AS details

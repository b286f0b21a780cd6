MERGE (p:CrawlPartition {crawl: $crawl, name: 'live'})
ON CREATE SET p.method = $method, p.parameters = $parameters

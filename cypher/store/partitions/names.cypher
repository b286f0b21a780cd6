MATCH (p:CrawlPartition {crawl: $crawl})
RETURN p.name AS name
ORDER BY name

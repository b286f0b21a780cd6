MATCH (n:CrawlNode {crawl: $crawl})
RETURN elementId(n), n.id

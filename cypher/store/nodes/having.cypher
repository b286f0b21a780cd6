MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n[$key] IS NOT NULL
RETURN n.id AS id
LIMIT 1

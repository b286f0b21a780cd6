MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.excluded IS NOT NULL
RETURN n.id
ORDER BY n.id

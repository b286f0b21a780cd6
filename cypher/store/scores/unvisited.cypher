// The frontier nodes on which an earlier run stored one of $keys.
MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.visit_order IS NULL AND any(key IN $keys WHERE n[key] IS NOT NULL)
RETURN n.id

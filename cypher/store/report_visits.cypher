MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.visit_order IS NOT NULL
RETURN n.id, n.label, n.score, n.degree
ORDER BY n.visit_order

MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.visit_order < $visited
RETURN n.visit_order, n.id, n.label, n.score, n.degree

// The $limit frontier nodes with the most links to the first $visited nodes, and those nodes. None is excluded.
MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.state = 'frontier' AND n.excluded IS NULL
WITH n ORDER BY COUNT { (n)-[:LINKS_TO]-() } DESC, n.id
LIMIT $limit
RETURN n.id, n.label, [(n)-[:LINKS_TO]-(m:CrawlNode) WHERE m.visit_order < $visited | m.id]

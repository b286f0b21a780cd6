MATCH (n:CrawlNode {crawl: $crawl, id: $id})
USING INDEX n:CrawlNode(crawl, id)
MATCH (n)-[link:LINKS_TO]->(m:CrawlNode)
WHERE $visited IS NULL OR m.visit_order < $visited
RETURN m.id, link.weight

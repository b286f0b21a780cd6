// Removes what an earlier run stored on the frontier, and on its edges. The maps hold nulls.
MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.visit_order IS NULL
CALL (n) {
  CALL (n) {
    WITH n WHERE any(key IN keys($nodes) WHERE n[key] IS NOT NULL)
    SET n += $nodes
  }
  MATCH (n)-[link:LINKS_TO]-()
  WHERE any(key IN keys($edges) WHERE link[key] IS NOT NULL)
  SET link += $edges
} IN TRANSACTIONS OF 10000 ROWS

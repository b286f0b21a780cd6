// Removes what an earlier run stored on the frontier's edges. The map holds nulls.
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.visit_order IS NULL
MATCH (n)-[link:LINKS_TO]-()
CALL (link) {
  WITH link WHERE any(key IN keys($edges) WHERE link[key] IS NOT NULL)
  SET link += $edges
} IN TRANSACTIONS OF 20000 ROWS

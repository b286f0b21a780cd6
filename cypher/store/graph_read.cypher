// One row a node, which is much faster to send than one row an edge. $visited is null to include the frontier.
// A node with more than $most links gets no list, which could fill the heap: graph_read_hub has its links.
MATCH (n:CrawlNode {crawl: $crawl})
WHERE $visited IS NULL OR n.visit_order < $visited
WITH n, COUNT { (n)-[:LINKS_TO]->() } <= $most AS listed
RETURN
  n.id,
  CASE WHEN listed AND NOT $weighted THEN [(n)-[:LINKS_TO]->(m:CrawlNode) | m.id] END,
  CASE WHEN listed AND $weighted THEN [(n)-[link:LINKS_TO]->(m:CrawlNode) | [m.id, link.weight]] END,
  CASE WHEN $attributes THEN n {.*, visited_at: null} END

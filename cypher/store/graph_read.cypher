// One row a node, which is much faster to send than one row an edge. $visited is null to include the frontier.
MATCH (n:CrawlNode {crawl: $crawl})
WHERE $visited IS NULL OR n.visit_order < $visited
RETURN
  n.id,
  CASE WHEN NOT $weighted THEN [(n)-[:LINKS_TO]->(m:CrawlNode) | m.id] END,
  CASE WHEN $weighted THEN [(n)-[link:LINKS_TO]->(m:CrawlNode) | [m.id, link.weight]] END,
  CASE WHEN $attributes THEN n {.*, visited_at: null} END

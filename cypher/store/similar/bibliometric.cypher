// Shared members of the closed neighbourhoods / (smaller degree + 1). $visited is null to include the frontier.
MATCH (u:CrawlNode {crawl: $crawl, id: $id})
USING INDEX u:CrawlNode(crawl, id)
CALL (u) {
  MATCH (u)-[:LINKS_TO*0..1]-(w:CrawlNode)
  WHERE $visited IS NULL OR w.visit_order < $visited
  RETURN collect(DISTINCT w) AS around
}
WITH u, around, size(around) AS own
UNWIND around AS w
MATCH (w)-[:LINKS_TO*0..1]-(v:CrawlNode)
WHERE v <> u AND ($visited IS NULL OR v.visit_order < $visited)
WITH v, own, count(DISTINCT w) AS shared
CALL (v) {
  MATCH (v)-[:LINKS_TO]-(x:CrawlNode)
  WHERE $visited IS NULL OR x.visit_order < $visited
  RETURN count(DISTINCT x) + 1 AS other
}
RETURN v.id AS id, v.label AS label, toFloat(shared) / CASE WHEN own < other THEN own ELSE other END AS similarity, shared
ORDER BY similarity DESC, shared DESC, id
LIMIT $limit

// Nodes that both link to / the smaller out-degree. $visited is null to include the frontier.
MATCH (u:CrawlNode {crawl: $crawl, id: $id})-[:LINKS_TO]->(w:CrawlNode)
USING INDEX u:CrawlNode(crawl, id)
WHERE $visited IS NULL OR w.visit_order < $visited
WITH u, collect(w) AS cited, count(w) AS own
UNWIND cited AS w
MATCH (w)<-[:LINKS_TO]-(v:CrawlNode)
WHERE v <> u AND ($visited IS NULL OR v.visit_order < $visited)
WITH v, own, count(w) AS shared
WITH v, own, shared, COUNT { (v)-[:LINKS_TO]->(x:CrawlNode) WHERE $visited IS NULL OR x.visit_order < $visited } AS other
RETURN v.id AS id, v.label AS label, toFloat(shared) / CASE WHEN own < other THEN own ELSE other END AS similarity, shared
ORDER BY similarity DESC, shared DESC, id
LIMIT $limit

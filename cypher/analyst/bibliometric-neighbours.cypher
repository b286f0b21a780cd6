// Which nodes have a neighbourhood most like that of a node?
// Similarity is the shared members of two neighbourhoods / the size of the smaller. Each includes its own node.
//
// $crawl (crawl): the name of the crawl
// $id (node): the id of the node
// $limit (integer = 20): the most rows
MATCH (n:CrawlNode {crawl: $crawl, id: $id})
USING INDEX n:CrawlNode(crawl, id)
UNWIND [n] + [(n)-[:LINKS_TO]-(x) WHERE x.state = 'visited' | x] AS near
WITH n, collect(DISTINCT near) AS around
UNWIND around AS via
UNWIND [via] + [(via)-[:LINKS_TO]-(x) WHERE x.state = 'visited' | x] AS other
WITH n, size(around) AS own, other, count(DISTINCT via) AS shared
WHERE other <> n
UNWIND [other] + [(other)-[:LINKS_TO]-(x) WHERE x.state = 'visited' | x] AS near
WITH other, own, shared, count(DISTINCT near) AS theirs
RETURN
  other.id AS id, other.label AS label,
  toFloat(shared) / CASE WHEN own < theirs THEN own ELSE theirs END AS similarity, shared
ORDER BY similarity DESC, shared DESC, id
LIMIT toInteger($limit);

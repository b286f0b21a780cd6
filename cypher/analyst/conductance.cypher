// How well is each community separated from the rest?
// Conductance is the weight that leaves it / the smaller of the volumes inside and outside. Lower is better.
// Nodes that were visited after the partition was made do not count, unless they are in it.
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
MATCH (p:CrawlPartition {crawl: $crawl, name: $partition})
USING INDEX p:CrawlPartition(crawl, name)
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH p, n, [(n)-[:MEMBER_OF]->(c) WHERE c.partition = $partition | c] AS own
WHERE size(own) > 0 OR coalesce(n.visit_order < p.visited, n.visited_at <= p.created_at, true)
CALL (p, n) {
  MATCH (n)-[link:LINKS_TO]-(other)
  WHERE other.state = 'visited'
  WITH link, other, [(other)-[:MEMBER_OF]->(c) WHERE c.partition = $partition | c] AS theirs
  WHERE size(theirs) > 0 OR coalesce(other.visit_order < p.visited, other.visited_at <= p.created_at, true)
  RETURN link.weight AS weight, theirs
}
// The row without a community sums all the weight.
UNWIND own + [null] AS c
WITH c, sum(weight) AS volume, sum(CASE WHEN c IN theirs THEN 0.0 ELSE weight END) AS cut
WITH max(volume) AS total, collect({c: c, volume: volume, cut: cut}) AS rows
UNWIND [row IN rows WHERE row.c IS NOT NULL] AS row
WITH total, row.c AS c, row.volume AS volume, row.cut AS cut
WITH c, total, volume, cut, CASE WHEN 2 * volume < total THEN volume ELSE total - volume END AS smaller
RETURN
  c.number AS community, c.size AS size, cut, volume,
  CASE WHEN smaller > 1e-12 * total THEN cut / smaller END AS conductance, c.name AS name
ORDER BY conductance, community;

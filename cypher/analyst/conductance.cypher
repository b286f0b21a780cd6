// How well is each community separated from the rest?
// Conductance is the weight that leaves it / the smaller of the volumes inside and outside. Lower is better.
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
UNWIND [(n)-[link:LINKS_TO]-(x) WHERE x.state = 'visited' | link.weight] AS weight
WITH sum(weight) AS total
MATCH (c:CrawlCommunity {crawl: $crawl})
USING INDEX c:CrawlCommunity(crawl)
WHERE c.partition = $partition
UNWIND [(member)-[:MEMBER_OF]->(c) WHERE member.state = 'visited' | member] AS n
UNWIND [(n)-[link:LINKS_TO]-(x) WHERE x.state = 'visited' | [x, link.weight]] AS end
WITH total, c, end[0] AS other, end[1] AS weight
WITH total, c, weight, c IN [(other)-[:MEMBER_OF]->(theirs) | theirs] AS inside
WITH total, c, sum(weight) AS volume, sum(CASE WHEN inside THEN 0.0 ELSE weight END) AS cut
WITH c, total, volume, cut, CASE WHEN 2 * volume < total THEN volume ELSE total - volume END AS smaller
RETURN
  c.number AS community, c.size AS size, cut, volume,
  CASE WHEN smaller > 1e-12 * total THEN cut / smaller END AS conductance
ORDER BY conductance, community;

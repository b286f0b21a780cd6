// Which nodes have the most neighbours in other communities?
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
// $limit (integer = 20): the most rows
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH n, head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS community
CALL (n, community) {
  MATCH (n)-[:LINKS_TO]-(other)
  WHERE community IS NOT NULL AND other.state = 'visited'
  WITH other, head([(other)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS theirs
  WHERE theirs <> community
  RETURN count(DISTINCT other) AS outside, count(DISTINCT theirs) AS communities_reached
}
WITH * WHERE outside > 0
RETURN
  n.id AS id, n.label AS label, community, outside, communities_reached,
  head([(n)-[:MEMBER_OF]->(c) WHERE c.partition = $partition AND c.number = community | c.name]) AS community_name
ORDER BY outside DESC, id
LIMIT toInteger($limit);

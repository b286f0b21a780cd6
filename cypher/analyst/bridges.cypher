// Which nodes have the most neighbours in other communities?
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
// $limit (integer = 20): the most rows
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH n, head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS community
UNWIND [(n)-[:LINKS_TO]-(x) WHERE x.state = 'visited' | x] AS other
WITH DISTINCT n, community, other
WITH n, community, head([(other)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS theirs
WHERE theirs <> community
RETURN n.id AS id, n.label AS label, community, count(*) AS outside, count(DISTINCT theirs) AS communities_reached
ORDER BY outside DESC, id
LIMIT toInteger($limit);

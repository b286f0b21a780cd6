// Which members have the most neighbours inside their community?
//
// $crawl (crawl): the name of the crawl
// $community (integer): the number of the community
// $partition (partition = live): the name of the partition
// $limit (integer = 20): the most rows
MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: $community})
USING INDEX c:CrawlCommunity(crawl, partition, number)
UNWIND [(member)-[:MEMBER_OF]->(c) | member] AS n
WITH n, COUNT { MATCH (n)-[:LINKS_TO]-(other) WHERE (other)-[:MEMBER_OF]->(c) RETURN DISTINCT other } AS inside
RETURN n.id AS id, n.label AS label, inside
ORDER BY inside DESC, id
LIMIT toInteger($limit);

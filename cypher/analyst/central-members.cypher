// Which members have the most neighbours inside their community?
// In a directed crawl they go by the links received from it, so that a mere list of links does not lead.
//
// $crawl (crawl): the name of the crawl
// $community (community): the number of the community, or in Coterie also its name
// $partition (partition = live): the name of the partition
// $limit (integer = 20): the most rows
MATCH (crawl:Crawl {name: $crawl})
USING INDEX crawl:Crawl(name)
MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: $community})
USING INDEX c:CrawlCommunity(crawl, partition, number)
UNWIND [(member)-[:MEMBER_OF]->(c) | member] AS n
WITH crawl, c, n, COUNT { MATCH (n)-[:LINKS_TO]-(other) WHERE (other)-[:MEMBER_OF]->(c) RETURN DISTINCT other } AS inside
RETURN
  n.id AS id, n.label AS label, inside,
  CASE WHEN crawl.directed THEN COUNT { MATCH (n)<-[:LINKS_TO]-(other) WHERE (other)-[:MEMBER_OF]->(c) } ELSE inside END AS received
ORDER BY received DESC, inside DESC, id
LIMIT toInteger($limit);

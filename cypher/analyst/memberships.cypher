// To which community does a node belong in each partition?
//
// $crawl (crawl): the name of the crawl
// $id (node): the id of the node
MATCH (n:CrawlNode {crawl: $crawl, id: $id})
USING INDEX n:CrawlNode(crawl, id)
UNWIND [(n)-[m:MEMBER_OF]->(c) WHERE NOT c.partition STARTS WITH '~' | m] AS membership
WITH membership, endNode(membership) AS c
RETURN c.partition AS partition, c.number AS community, c.name AS name, c.size AS size, membership.share AS share
ORDER BY partition, community;

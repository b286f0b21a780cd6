// Who belongs to a community?
//
// $crawl (crawl): the name of the crawl
// $community (community): the number of the community, or in Coterie also its name
// $partition (partition = live): the name of the partition
MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: $community})
USING INDEX c:CrawlCommunity(crawl, partition, number)
UNWIND [(member)-[:MEMBER_OF]->(c) | member] AS n
RETURN n.id AS id, n.label AS label, n.degree AS degree, n.visit_order AS visit_order
ORDER BY visit_order, id;

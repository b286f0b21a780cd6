// Which parts lie inside a community, at every level?
//
// $crawl (crawl): the name of the crawl
// $community (community): the number of the community, or in Coterie also its name
// $partition (partition = live): the name of the partition
MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: $community})
USING INDEX c:CrawlCommunity(crawl, partition, number)
MATCH path = (part:CrawlCommunity)-[:INSIDE*]->(c)
RETURN
  length(path) AS level, part.partition AS partition, part.number AS community, part.name AS name, part.size AS size,
  part.verdict AS verdict, nodes(path)[1].number AS inside
ORDER BY level, partition, size DESC, community;

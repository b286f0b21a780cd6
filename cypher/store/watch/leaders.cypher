// The label of the member that receives most links, among the first $most of each live community.
UNWIND $numbers AS number
MATCH (c:CrawlCommunity {crawl: $crawl, partition: 'live', number: number})
USING INDEX c:CrawlCommunity(crawl, partition, number)
CALL (c) {
  MATCH (n)-[:MEMBER_OF]->(c)
  WITH n LIMIT $most
  WITH n, COUNT { (n)<-[:LINKS_TO]-() } + CASE WHEN $directed THEN 0 ELSE COUNT { (n)-[:LINKS_TO]->() } END AS links
  RETURN n.label AS label ORDER BY links DESC, n.id LIMIT 1
}
RETURN number, label

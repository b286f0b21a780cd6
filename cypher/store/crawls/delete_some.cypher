// Deletes up to $most relationships of some of a crawl's nodes, and the nodes too if that was all they had.
// It takes the communities of $partition, or if that is null everything but the crawl's record.
CALL () {
  MATCH (n:CrawlCommunity {crawl: $crawl, partition: $partition})
  USING INDEX n:CrawlCommunity(crawl, partition, number)
  WHERE n.number IS NOT NULL
  RETURN n
  UNION ALL
  UNWIND CASE WHEN $partition IS NULL THEN [$crawl] ELSE [] END AS crawl
  CALL (crawl) {
    MATCH (n:CrawlNode {crawl: crawl}) USING INDEX n:CrawlNode(crawl) RETURN n
    UNION ALL
    MATCH (n:CrawlCommunity {crawl: crawl}) RETURN n
    UNION ALL
    MATCH (n:CrawlPartition {crawl: crawl}) RETURN n
    UNION ALL
    MATCH (n:CrawlDraft {crawl: crawl}) WHERE n.name IS NOT NULL RETURN n
    UNION ALL
    MATCH (n:CrawlBatch {crawl: crawl}) WHERE n.number IS NOT NULL RETURN n LIMIT 200
  }
  RETURN n
}
WITH n LIMIT $most / 5
WITH collect(n) AS nodes
CALL (nodes) {
  UNWIND nodes AS n
  MATCH (n)-[link]-()
  WITH DISTINCT link LIMIT $most
  DELETE link
  RETURN count(*) AS links
}
CALL (nodes, links) {
  UNWIND CASE WHEN links < $most THEN nodes ELSE [] END AS n
  DETACH DELETE n
  RETURN count(*) AS deleted
}
RETURN links, deleted

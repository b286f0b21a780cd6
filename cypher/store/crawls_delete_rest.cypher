CALL () {
  MATCH (n:CrawlCommunity {crawl: $crawl}) RETURN n
  UNION ALL
  MATCH (n:CrawlPartition {crawl: $crawl}) RETURN n
  UNION ALL
  MATCH (n:CrawlDraft {crawl: $crawl}) WHERE n.name IS NOT NULL RETURN n
  UNION ALL
  MATCH (n:CrawlBatch {crawl: $crawl}) WHERE n.number IS NOT NULL RETURN n
}
CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 2000 ROWS

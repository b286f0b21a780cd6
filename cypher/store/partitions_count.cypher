// No row means that another process has retired the draft.
MATCH (d:CrawlDraft {crawl: $crawl, name: $draft})
CALL (d) {
  MATCH (c:CrawlCommunity)-[:PART_OF]->(d)
  RETURN sum(COUNT { (c)<-[:MEMBER_OF]-() }) AS members
}
WITH d, members WHERE d.retired IS NULL
RETURN members

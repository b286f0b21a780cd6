// No row means that another process has retired the draft. The lock keeps it from doing so during the count.
// A draft that was deleted while the lock was awaited has no properties left, hence the test of its target.
MATCH (d:CrawlDraft {crawl: $crawl, name: $draft})
SET d.locked = true
REMOVE d.locked
WITH d WHERE d.target = $name AND d.retired IS NULL
CALL (d) {
  MATCH (c:CrawlCommunity)-[:PART_OF]->(d)
  RETURN sum(COUNT { (c)<-[:MEMBER_OF]-() }) AS members
}
RETURN members

// Takes the test's results off the live labels, which are about to change.
MATCH (p:CrawlPartition {crawl: $crawl, name: 'live'})
WHERE p.tested_from IS NOT NULL
MATCH (c:CrawlCommunity)-[:PART_OF]->(p)
CALL (c) {
  REMOVE c.stability, c.verdict
  WITH c
  MATCH ()-[m:MEMBER_OF]->(c)
  REMOVE m.stability
} IN TRANSACTIONS OF 20 ROWS
WITH DISTINCT p
REMOVE p.tested_from, p.test, p.modularity_by_chance

// A community too large for one row has a row for each member.
MATCH (c:CrawlCommunity {crawl: $crawl, partition: 'live'})
CALL (c) {
  WITH c WHERE c.size <= 100000
  RETURN [(n)-[:MEMBER_OF]->(c) | n.id] AS members
  UNION ALL
  WITH c WHERE c.size > 100000
  MATCH (n)-[:MEMBER_OF]->(c)
  RETURN [n.id] AS members
}
RETURN c.number, coalesce(c.complete, false), members

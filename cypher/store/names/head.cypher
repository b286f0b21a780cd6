// The state of a partition, as far as its names depend on it. The live partition is as old as its crawl.
MATCH (crawl:Crawl {name: $crawl})
MATCH (p:CrawlPartition {crawl: $crawl, name: $partition})
CALL (p) {
  MATCH (c:CrawlCommunity)-[:PART_OF]->(p)
  RETURN sum(COUNT { (c)<-[:MEMBER_OF]-() }) AS members
}
RETURN
  $crawl AS crawl, $partition AS partition, p.method AS method, coalesce(p.revision, '') AS revision,
  crawl.batches AS batches, p.named_from AS digest, coalesce(p.created_at, crawl.started_at).epochMillis AS made,
  timestamp() AS now, members

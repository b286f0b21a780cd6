// What the names of a partition depend on. The live partition is as old as its crawl.
MATCH (crawl:Crawl {name: $crawl})
MATCH (p:CrawlPartition {crawl: $crawl, name: $partition})
CALL (p) {
  MATCH (c:CrawlCommunity)-[:PART_OF]->(p)
  RETURN sum(c.size) AS members
}
RETURN
  $crawl AS crawl, $partition AS partition, p.method AS method, coalesce(p.revision, '') AS revision,
  crawl.batches AS batches, p.named_from AS stamp, coalesce(p.created_at, crawl.started_at).epochMillis AS made,
  timestamp() AS now, members,
  COLLECT {
    MATCH (known:CrawlPartition {crawl: $crawl})
    WHERE known.method IN $known AND known <> p AND known.name <> 'live'
    RETURN [known.name, known.revision] ORDER BY known.name
  } AS known

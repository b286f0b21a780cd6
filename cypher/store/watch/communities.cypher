// The live communities of the nodes $ids, then the largest complete ones.
CALL () {
  UNWIND range(0, size($ids) - 1) AS at
  MATCH (n:CrawlNode {crawl: $crawl, id: $ids[at]})
  USING INDEX n:CrawlNode(crawl, id)
  MATCH (n)-[:MEMBER_OF]->(c)
  WHERE c.partition = 'live'
  WITH at, n, c ORDER BY at
  WITH c, min(at) AS first, head(collect(n.label)) AS node
  ORDER BY first
  RETURN collect({community: c.number, size: c.size, complete: coalesce(c.complete, false), node: node}) AS latest
}
CALL () {
  MATCH (c:CrawlCommunity {crawl: $crawl, partition: 'live'})
  WHERE c.complete
  WITH c ORDER BY c.size DESC, c.number
  RETURN count(c) AS complete, collect({community: c.number, size: c.size})[..$limit] AS completed
}
RETURN latest[..$limit] AS latest, complete, completed

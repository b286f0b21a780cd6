// `visited` is how many nodes the crawl had visited when the partition was made. Release 0.1.0 did not record that,
// and the times of the visits tell it. The live partition grows with the crawl. $name is null for all partitions.
MATCH (crawl:Crawl {name: $crawl})
MATCH (p:CrawlPartition {crawl: $crawl})
WHERE $name IS NULL OR p.name = $name
CALL (p) {
  MATCH (c:CrawlCommunity)-[:PART_OF]->(p)
  WITH COUNT { (c)<-[:MEMBER_OF]-() } AS size WHERE size > 0
  RETURN count(*) AS communities, sum(size) AS members, max(size) AS largest
}
WITH *, CASE
  WHEN p.visited IS NOT NULL THEN p.visited
  WHEN p.created_at IS NULL OR crawl.updated_at <= p.created_at THEN crawl.visited
  ELSE COUNT { MATCH (n:CrawlNode {crawl: $crawl}) WHERE n.visited_at <= p.created_at }
END AS visited
RETURN
  p.name AS name, p.method AS method, communities, members, largest, visited, visited < crawl.visited AS stale,
  p.parameters AS parameters
ORDER BY name

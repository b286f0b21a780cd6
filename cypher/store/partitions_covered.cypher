// How many of the first $visited nodes have a community in a partition.
MATCH (p:CrawlPartition {crawl: $crawl, name: $name})
MATCH (c:CrawlCommunity)-[:PART_OF]->(p)
CALL (c) {
  MATCH (n)-[m:MEMBER_OF]->(c)
  WHERE coalesce(m.main, true) AND n.visit_order < $visited
  RETURN count(*) AS members
}
RETURN sum(members) AS nodes

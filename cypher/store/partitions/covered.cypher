// How many of the first $visited nodes are there, and how many of those have a community in a partition.
MATCH (p:CrawlPartition {crawl: $crawl, name: $name})
CALL (p) {
  MATCH (c:CrawlCommunity)-[:PART_OF]->(p)
  MATCH (n)-[m:MEMBER_OF]->(c)
  WHERE coalesce(m.main, true) AND n.visit_order < $visited
  RETURN count(*) AS covered
}
RETURN covered, COUNT { MATCH (n:CrawlNode {crawl: $crawl}) WHERE n.visit_order < $visited } AS visited

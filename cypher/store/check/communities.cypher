CALL () {
  MATCH (c:CrawlCommunity)-[:PART_OF]->(:CrawlPartition {crawl: $crawl})
  WHERE c.size <> COUNT { (c)<-[:MEMBER_OF]-() }
  RETURN count(c) AS wrong_sizes
}
CALL () {
  MATCH (n:CrawlNode {crawl: $crawl})
  WHERE [(n)-[:MEMBER_OF]->(c) WHERE c.partition = 'live' | c.number] <> [label IN [n.community] WHERE label >= 0]
  RETURN count(n) AS wrong_labels
}
RETURN wrong_sizes, wrong_labels

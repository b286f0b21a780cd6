// A group is [number, size, name, members, shares, mains], and its members are places in $ids. Those in $begun have
// their community already. The counter makes a repeat harmless, and stands still if one of $ids is not in the crawl.
MATCH (d:CrawlDraft {crawl: $crawl, name: $draft})
SET d.locked = true
REMOVE d.locked
WITH d WHERE d.retired IS NULL AND d.batches = $batch
CALL () {
  UNWIND $ids AS id
  MATCH (n:CrawlNode {crawl: $crawl, id: id})
  USING INDEX n:CrawlNode(crawl, id)
  RETURN collect(n) AS nodes
}
SET d.batches = $batch + toInteger(size(nodes) = size($ids))
WITH d, nodes
CALL (nodes) {
  UNWIND CASE WHEN size(nodes) = size($ids) THEN $begun ELSE [] END AS group
  MATCH (c:CrawlCommunity {crawl: $crawl, partition: $draft, number: group[0]})
  USING INDEX c:CrawlCommunity(crawl, partition, number)
  UNWIND range(0, size(group[3]) - 1) AS i
  WITH c, nodes[group[3][i]] AS n, group[4][i] AS share, group[5][i] AS main
  CREATE (n)-[:MEMBER_OF {share: share, main: main}]->(c)
}
CALL (d, nodes) {
  UNWIND CASE WHEN size(nodes) = size($ids) THEN $groups ELSE [] END AS group
  CREATE (c:CrawlCommunity {crawl: $crawl, partition: $draft, number: group[0], size: group[1], name: group[2]})
  CREATE (c)-[:PART_OF]->(d)
  WITH c, group, nodes
  UNWIND range(0, size(group[3]) - 1) AS i
  WITH c, nodes[group[3][i]] AS n, group[4][i] AS share, group[5][i] AS main
  CREATE (n)-[:MEMBER_OF {share: share, main: main}]->(c)
}
RETURN size(nodes) = size($ids) AS found

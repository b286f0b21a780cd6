// How far do two partitions agree, counted in pairs of nodes?
// Jaccard is the pairs that both put together / the pairs that either does, among the nodes that both cover.
//
// $crawl (crawl): the name of the crawl
// $first (partition = live): one partition
// $second (partition): the other partition
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH n,
  head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $first AND coalesce(m.main, true) | c.number]) AS a,
  head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $second AND coalesce(m.main, true) | c.number]) AS b
WHERE a IS NOT NULL AND b IS NOT NULL
WITH a, b, count(*) AS nodes
WITH collect({a: a, b: b, nodes: nodes}) AS cells, sum(nodes * (nodes - 1) / 2) AS both, sum(nodes) AS shared
CALL (cells) {
  UNWIND cells AS cell
  WITH cell.a AS a, sum(cell.nodes) AS nodes
  RETURN sum(nodes * (nodes - 1) / 2) AS first
}
CALL (cells) {
  UNWIND cells AS cell
  WITH cell.b AS b, sum(cell.nodes) AS nodes
  RETURN sum(nodes * (nodes - 1) / 2) AS second
}
WITH shared, both, first + second - both AS either
RETURN
  both AS pairs_in_both, either AS pairs_in_either,
  CASE WHEN either > 0 THEN 1.0 * both / either WHEN shared > 0 THEN 1.0 END AS jaccard, shared AS nodes;

// Counts the nodes by their communities in two partitions, the main one first. $visited is null to include the frontier.
// Communities are told apart by the node that they are part of, which a replacement under way does not change.
MATCH (p:CrawlPartition {crawl: $crawl, name: $first}), (q:CrawlPartition {crawl: $crawl, name: $second})
CALL (p, q) {
  MATCH (n:CrawlNode {crawl: $crawl})
  WHERE $visited IS NULL OR n.visit_order < $visited
  WITH [(n)-[m:MEMBER_OF]->(c)-[:PART_OF]->(whole) | {whole: whole, number: c.number, main: m.main}] AS places
  WITH [x IN places WHERE x.whole = p] AS a, [x IN places WHERE x.whole = q] AS b
  RETURN
    [x IN a WHERE x.main | x.number] + [x IN a WHERE NOT coalesce(x.main, false) | x.number] AS first,
    [x IN b WHERE x.main | x.number] + [x IN b WHERE NOT coalesce(x.main, false) | x.number] AS second,
    count(*) AS nodes
}
RETURN first, second, nodes

// On which nodes do two partitions disagree?
// These are the nodes that the second partition does not put with most of their community in the first.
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
WITH a, b, collect(n) AS nodes
ORDER BY size(nodes) DESC, b
WITH a, collect({number: b, nodes: nodes}) AS parts
UNWIND tail(parts) AS part
WITH a, part, parts[0].number AS expected
WITH *,
  COLLECT {
    MATCH (c:CrawlCommunity {crawl: $crawl, partition: $first, number: a})
    USING INDEX c:CrawlCommunity(crawl, partition, number)
    RETURN c.name
  }[0] AS first_name,
  COLLECT {
    MATCH (c:CrawlCommunity {crawl: $crawl, partition: $second, number: part.number})
    USING INDEX c:CrawlCommunity(crawl, partition, number)
    RETURN c.name
  }[0] AS second_name,
  COLLECT {
    MATCH (c:CrawlCommunity {crawl: $crawl, partition: $second, number: expected})
    USING INDEX c:CrawlCommunity(crawl, partition, number)
    RETURN c.name
  }[0] AS expected_name
UNWIND part.nodes AS n
RETURN
  n.id AS id, n.label AS label, a AS first, part.number AS second, expected, first_name, second_name, expected_name
ORDER BY first, second, id;

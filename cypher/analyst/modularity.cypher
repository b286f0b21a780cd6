// What is the modularity of a partition?
// It follows the weights and direction of the crawl. It is measured on the visited nodes that have a community, whose
// share is the coverage.
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH n, head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS own
CALL (n, own) {
  MATCH (n)-[link:LINKS_TO]-(other)
  WHERE own IS NOT NULL AND other.state = 'visited'
  WITH link.weight AS weight, startNode(link) = n AS leaves, head([(other)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS theirs
  WHERE theirs IS NOT NULL
  RETURN
    sum(CASE WHEN leaves AND own = theirs THEN weight ELSE 0.0 END) AS inside,
    sum(CASE WHEN leaves THEN weight ELSE 0.0 END) AS outgoing,
    sum(CASE WHEN leaves THEN 0.0 ELSE weight END) AS incoming
}
WITH own, count(*) AS size, sum(inside) AS inside, sum(outgoing) AS outgoing, sum(incoming) AS incoming
WITH
  sum(outgoing) AS total, sum(inside) AS within,
  sum(outgoing * incoming) AS directed, sum((outgoing + incoming) ^ 2 / 4) AS undirected,
  sum(size) AS visited, sum(CASE WHEN own IS NULL THEN 0 ELSE size END) AS nodes
MATCH (crawl:Crawl {name: $crawl})
USING INDEX crawl:Crawl(name)
WITH total, within, visited, nodes, CASE WHEN crawl.directed THEN directed ELSE undirected END AS expected
RETURN
  CASE WHEN total > 0 THEN within / total - expected / total ^ 2 ELSE 0.0 END AS modularity,
  nodes, CASE WHEN visited > 0 THEN toFloat(nodes) / visited END AS coverage;

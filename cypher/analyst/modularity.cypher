// What is the modularity of a partition?
// It follows the weights and direction of the crawl. A node without a community stands alone.
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH n, coalesce(head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]), n.id) AS own
UNWIND [(n)-[r:LINKS_TO]-(x) WHERE x.state = 'visited' | [x, r.weight, startNode(r) = n]] AS end
WITH own, end[0] AS other, end[1] AS weight, end[2] AS leaves
WITH own, weight, leaves, head([(other)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS theirs
WITH own,
  sum(CASE WHEN leaves AND own = theirs THEN weight ELSE 0.0 END) AS inside,
  sum(CASE WHEN leaves THEN weight ELSE 0.0 END) AS outgoing,
  sum(CASE WHEN leaves THEN 0.0 ELSE weight END) AS incoming
WITH
  sum(outgoing) AS total, sum(inside) AS within,
  sum(outgoing * incoming) AS directed, sum((outgoing + incoming) ^ 2 / 4) AS undirected
MATCH (crawl:Crawl {name: $crawl})
USING INDEX crawl:Crawl(name)
WITH total, within, CASE WHEN crawl.directed THEN directed ELSE undirected END AS expected
RETURN CASE WHEN total > 0 THEN within / total - expected / total ^ 2 ELSE 0.0 END AS modularity;

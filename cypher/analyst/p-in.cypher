// What share of the links lies inside communities (Pin)?
// It is measured on the visited nodes that have a community, whose share is the coverage.
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH n, head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS own
CALL (n, own) {
  MATCH (n)-[:LINKS_TO]->(other)
  WHERE own IS NOT NULL AND other.state = 'visited'
  WITH head([(other)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS theirs
  RETURN count(theirs) AS links, count(CASE WHEN own = theirs THEN 1 END) AS inside
}
WITH sum(links) AS links, sum(inside) AS inside, count(own) AS nodes, count(*) AS visited
RETURN
  links, inside, CASE WHEN links > 0 THEN toFloat(inside) / links ELSE 0.0 END AS p_in,
  nodes, CASE WHEN visited > 0 THEN toFloat(nodes) / visited END AS coverage;

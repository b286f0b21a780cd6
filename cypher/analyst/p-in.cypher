// What share of the links lies inside communities (Pin)?
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH n, head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS own
UNWIND [(n)-[:LINKS_TO]->(x) WHERE x.state = 'visited' | x] AS other
WITH own, head([(other)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS theirs
WITH count(*) AS links, count(CASE WHEN own = theirs THEN 1 END) AS inside
RETURN links, inside, CASE WHEN links > 0 THEN toFloat(inside) / links ELSE 0.0 END AS p_in;

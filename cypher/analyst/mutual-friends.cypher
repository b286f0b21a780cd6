// Which neighbours do two nodes share?
//
// $crawl (crawl): the name of the crawl
// $id (node): the id of the node
// $other (node): the id of the other node
MATCH (a:CrawlNode {crawl: $crawl, id: $id})
USING INDEX a:CrawlNode(crawl, id)
MATCH (b:CrawlNode {crawl: $crawl, id: $other})
USING INDEX b:CrawlNode(crawl, id)
WITH a, [(b)-[:LINKS_TO]-(x) | x] AS theirs
UNWIND [(a)-[:LINKS_TO]-(x) WHERE x IN theirs | x] AS n
RETURN DISTINCT n.id AS id, n.label AS label, n.community AS community
ORDER BY id;

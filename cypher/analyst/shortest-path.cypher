// Through which nodes and communities are two nodes joined?
// It gives one shortest path, whatever the direction of the links.
//
// $crawl (crawl): the name of the crawl
// $id (node): the id of the node
// $other (node): the id of another node
MATCH (a:CrawlNode {crawl: $crawl, id: $id})
USING INDEX a:CrawlNode(crawl, id)
MATCH (b:CrawlNode {crawl: $crawl, id: $other})
USING INDEX b:CrawlNode(crawl, id)
WITH a, b WHERE a <> b
MATCH path = shortestPath((a)-[:LINKS_TO*]-(b))
UNWIND range(0, length(path)) AS step
WITH step, nodes(path)[step] AS n
RETURN step, n.id AS id, n.label AS label, n.community AS community
ORDER BY step;

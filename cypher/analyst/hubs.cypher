// Which nodes have the most links in the crawl?
//
// $crawl (crawl): the name of the crawl
// $limit (integer = 20): the most rows
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
RETURN n.id AS id, n.label AS label, COUNT { (n)-[:LINKS_TO]-() } AS links, n.state AS state, n.community AS community
ORDER BY links DESC, id
LIMIT toInteger($limit);

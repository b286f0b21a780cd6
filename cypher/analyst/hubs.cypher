// Which nodes have the most links in the crawl?
// In a partial crawl, degree shows how many the source reports.
//
// $crawl (crawl): the name of the crawl
// $limit (integer = 20): the most rows
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
RETURN
  n.id AS id, n.label AS label, COUNT { (n)-[:LINKS_TO]-() } AS links, n.state AS state, n.community AS community,
  n.degree AS degree
ORDER BY links DESC, id
LIMIT toInteger($limit);

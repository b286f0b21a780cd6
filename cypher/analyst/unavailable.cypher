// Which nodes could not be fetched, and why?
//
// $crawl (crawl): the name of the crawl
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'unavailable'
RETURN n.id AS id, n.label AS label, n.reason AS reason, COUNT { (n)-[:LINKS_TO]-() } AS links
ORDER BY links DESC, id;

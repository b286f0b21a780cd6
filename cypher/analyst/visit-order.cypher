// In which order were the nodes visited?
//
// $crawl (crawl): the name of the crawl
// $start (integer = 0): the first visit to show
// $limit (integer = 20): the most rows
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.visit_order >= $start
RETURN n.visit_order AS visit_order, n.id AS id, n.label AS label, n.score AS score, n.community AS community
ORDER BY visit_order
LIMIT toInteger($limit);

// Where did the score fall furthest from one visit to the next?
// In Mutual Friend Crawling, a fall marks the step into another community.
//
// $crawl (crawl): the name of the crawl
// $limit (integer = 20): the most rows
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH n ORDER BY n.visit_order
WITH collect(n) AS visits
UNWIND range(1, size(visits) - 1) AS i
WITH visits[i - 1] AS previous, visits[i] AS n
WHERE n.score < previous.score
RETURN
  n.visit_order AS visit_order, n.id AS id, n.label AS label, previous.score - n.score AS fall,
  previous.community AS from_community, n.community AS to_community
ORDER BY fall DESC, visit_order
LIMIT toInteger($limit);

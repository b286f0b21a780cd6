// Stores a crawl's answers, and lets the nodes in again that only a "no" had excluded.
MATCH (c:Crawl {name: $crawl})
SET c.answering = true
REMOVE c.answering
WITH c WHERE c.answers IS NULL
CALL () {
  UNWIND $refused AS id
  MATCH (n:CrawlNode {crawl: $crawl, id: id})
  WHERE n.excluded IS NOT NULL
  REMOVE n.excluded
  RETURN count(n) AS admitted
}
SET c.answers = $answers, c.steering = $steering, c.excluded = c.excluded - admitted

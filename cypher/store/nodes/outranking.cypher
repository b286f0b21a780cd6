// The nodes that are neither fetched nor excluded, and that are known to have more links than one of $ids.
CALL () {
  UNWIND $ids AS id
  MATCH (n:CrawlNode {crawl: $crawl, id: id})
  USING INDEX n:CrawlNode(crawl, id)
  RETURN min(coalesce(n.degree, COUNT { (n)-[:LINKS_TO]-() })) AS least
}
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state <> 'visited' AND n.excluded IS NULL
WITH least, n, coalesce(n.degree, COUNT { (n)-[:LINKS_TO]-() }) AS degree
WHERE degree > least
RETURN n.id AS id, n.label AS label, degree
ORDER BY degree DESC, id
LIMIT $limit

// Sums that change when a crawl's nodes, links or weights do, whoever changes them.
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WITH n, id(n) % $prime + 1 AS tail
OPTIONAL MATCH (n)-[link:LINKS_TO]->(m)
WITH tail, link, tail * (id(m) % $prime + 1) % $prime AS ends
RETURN
  count(*) AS rows, sum(tail) AS tails, sum(ends) AS links,
  toString(sum(CASE WHEN $weighted THEN ends * toFloatOrNull(link.weight) END)) AS weights

// Which nodes that are not yet fetched have the highest reference score?
// The score is links from visited nodes / degree, or weight / strength. An unknown degree counts as the links plus 10.
// Excluded nodes are left out, and so are their links.
//
// $crawl (crawl): the name of the crawl
// $limit (integer = 20): the most rows
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'frontier' AND n.excluded IS NULL
WITH n, [(n)-[link:LINKS_TO]-(other) WHERE other.state = 'visited' AND other.excluded IS NULL | link.weight] AS weights
WITH n, size(weights) AS links, reduce(total = 0.0, w IN weights | total + w) AS weight
RETURN n.id AS id, n.label AS label, links, n.degree AS degree, CASE
  WHEN coalesce(n.degree, 0) = 0 OR n.degree < links THEN toFloat(links) / (links + 10)
  WHEN coalesce(n.strength, 0) = 0 THEN toFloat(links) / n.degree
  WHEN weight > n.strength THEN 1.0
  ELSE weight / n.strength
END AS score
ORDER BY score DESC, id
LIMIT toInteger($limit);

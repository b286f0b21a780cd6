// Which nodes that are not yet fetched have the highest reference score?
// The score is links from visited nodes / degree, or weight / strength. An unknown degree counts as the links plus 10.
// Where the crawl follows links one way, it takes the reverse degree and strength, if the source told them.
// Excluded nodes are left out, and so are their links.
//
// $crawl (crawl): the name of the crawl
// $limit (integer = 20): the most rows
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'frontier' AND n.excluded IS NULL
WITH n, [(n)-[link:LINKS_TO]-(other) WHERE other.state = 'visited' AND other.excluded IS NULL | link.weight] AS weights
WITH n, size(weights) AS links, reduce(total = 0.0, w IN weights | total + w) AS weight,
  coalesce(n.reverse_degree, n.degree, 0) AS degree,
  coalesce(CASE WHEN n.reverse_degree IS NULL THEN n.strength ELSE n.reverse_strength END, 0) AS strength
WITH n, links, CASE
  WHEN degree = 0 OR degree < links THEN toFloat(links) / (links + 10)
  WHEN strength = 0 THEN toFloat(links) / degree
  WHEN weight > strength THEN 1.0
  ELSE weight / strength
END AS score
RETURN n.id AS id, n.label AS label, links, n.degree AS degree, score, n.reverse_degree AS reverse_degree
ORDER BY score DESC, id
LIMIT toInteger($limit);

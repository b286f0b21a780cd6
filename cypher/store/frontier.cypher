// The reference score of each frontier node, as Seen.reference_score computes it. Every edge at a frontier node was
// reported by a visited one.
MATCH (n:CrawlNode {crawl: $crawl, state: 'frontier'})
OPTIONAL MATCH (n)-[link:LINKS_TO]-(:CrawlNode {state: 'visited'})
WITH n, count(link) AS links, sum(link.weight) AS weight
WITH n, links, CASE
  WHEN coalesce(n.degree, 0) = 0 OR n.degree < links THEN toFloat(links) / (links + $unseen_links)
  WHEN coalesce(n.strength, 0) = 0 THEN toFloat(links) / n.degree
  WHEN weight > n.strength THEN 1.0
  ELSE weight / n.strength
END AS score
RETURN n.id AS id, n.label AS label, score, links, n.degree AS degree
ORDER BY score DESC, id
LIMIT $limit

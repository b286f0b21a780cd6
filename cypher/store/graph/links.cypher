// The next $most links, by the id of their tails, as columns. Those of the last tail may be cut short.
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX SEEK n:CrawlNode(crawl, id)
WHERE n.id >= $start AND ($done IS NULL OR n.id <> $done)
WITH n, n.id AS id ORDER BY n.crawl, id
MATCH (n)-[link:LINKS_TO]->(m)
WITH id, n, link, m LIMIT $most
RETURN
  max(id) AS last, collect(id(n)) AS tails, collect(id(m)) AS heads,
  collect(CASE WHEN $weighted THEN coalesce(link.weight, 0.0 / 0.0) END) AS weights

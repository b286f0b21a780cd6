// The next $most links of a node that has too many for one block.
MATCH (n:CrawlNode {crawl: $crawl, id: $id})
USING INDEX n:CrawlNode(crawl, id)
MATCH (n)-[link:LINKS_TO]->(m)
WHERE id(link) > $after
WITH n, link, m ORDER BY id(link)
LIMIT $most
RETURN
  max(id(link)) AS last, collect(id(n)) AS tails, collect(id(m)) AS heads,
  collect(CASE WHEN $weighted THEN coalesce(link.weight, 0.0 / 0.0) END) AS weights

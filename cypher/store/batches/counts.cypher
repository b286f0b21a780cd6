// What a resumed crawl relies on. Counting a node's links reads its degree, and no link.
MATCH (n:CrawlNode {crawl: $crawl})
RETURN
  count(CASE n.state WHEN 'visited' THEN 1 END) AS visited,
  count(CASE n.state WHEN 'frontier' THEN 1 END) AS frontier,
  sum(COUNT { (n)-[:LINKS_TO]->() }) AS edges

// For each of $ids: whether it was visited, its properties other than $own, and a row for each of its links.
// A neighbour's degree is the number of its stored links if it was visited, and else what the source told.
UNWIND $ids AS id
MATCH (n:CrawlNode {crawl: $crawl, id: id})
USING INDEX n:CrawlNode(crawl, id)
RETURN
  id, n.state = 'visited' AS visited, n.degree AS degree,
  [key IN keys(n) WHERE NOT key IN $own | [key, n[key]]] AS properties,
  [(n)-[link:LINKS_TO]-(m:CrawlNode) | [
    m.id, startNode(link) = m, link.weight,
    CASE m.state WHEN 'visited' THEN COUNT { (m)-[:LINKS_TO]-() } ELSE coalesce(m.reverse_degree, m.degree, 0) END,
    [key IN $told | m[key]]
  ]] AS links

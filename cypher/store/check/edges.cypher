// Links are grouped by node. A hub leaves its pairs to their other ends, so that no group can fill the heap.
CALL () {
  MATCH (n:CrawlNode {crawl: $crawl})
  WHERE COUNT { (n)-[:LINKS_TO]-() } > 20000
  RETURN collect(n) AS hubs
}
MATCH (n:CrawlNode {crawl: $crawl})
WITH hubs, n, n IN hubs AS hub
CALL (hubs, n, hub) {
  MATCH (n)-[link:LINKS_TO]-(m)
  WHERE NOT hub OR m IN hubs OR coalesce(m.crawl, '') <> $crawl
  WITH m, count(CASE WHEN startNode(link) = n THEN 1 END) AS outgoing, count(link) AS links
  WITH m, outgoing, links, NOT hub AND m IN hubs AS for_both
  RETURN
    count(CASE WHEN outgoing > 1 THEN 1 END) + count(CASE WHEN for_both AND links - outgoing > 1 THEN 1 END) AS repeats,
    count(CASE WHEN 0 < outgoing < links AND (for_both OR n.id < m.id) THEN 1 END) AS mirrored,
    count(CASE WHEN m = n OR coalesce(m.crawl, '') <> $crawl THEN 1 END) AS strays
}
RETURN
  sum(COUNT { (n)-[:LINKS_TO]->() }) AS edges, sum(repeats) AS repeats, sum(mirrored) AS mirrored, sum(strays) AS strays

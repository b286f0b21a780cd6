// Grouped by node, so that memory follows the largest degree and not the size of the crawl.
MATCH (n:CrawlNode {crawl: $crawl})
CALL (n) {
  MATCH (n)-[link:LINKS_TO]-(m)
  WITH m, count(CASE WHEN startNode(link) = n THEN 1 END) AS outgoing, count(link) AS links
  RETURN
    sum(outgoing) AS edges,
    count(CASE WHEN outgoing > 1 THEN 1 END) AS repeats,
    count(CASE WHEN 0 < outgoing < links AND n.id < m.id THEN 1 END) AS mirrored,
    count(CASE WHEN m = n OR coalesce(m.crawl, '') <> $crawl THEN 1 END) AS strays
}
RETURN sum(edges) AS edges, sum(repeats) AS repeats, sum(mirrored) AS mirrored, sum(strays) AS strays

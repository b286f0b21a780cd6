CALL () {
  MATCH (b:CrawlBatch {crawl: $crawl})
  WHERE b.number IS NOT NULL
  RETURN sum(size(b.costs)) AS journalled
}
CALL () {
  MATCH (n:CrawlNode {crawl: $crawl})
  RETURN
    count(CASE n.state WHEN 'visited' THEN 1 END) AS visited,
    count(CASE n.state WHEN 'frontier' THEN 1 END) AS frontier,
    count(DISTINCT n.visit_order) AS orders,
    coalesce(max(n.visit_order) + 1, 0) AS next_order,
    count(CASE
      WHEN n.state = 'visited' AND n.visit_order >= 0 AND n.visited_at IS NOT NULL THEN null
      WHEN n.state = 'frontier' AND n.visit_order IS NULL THEN null
      WHEN n.state = 'unavailable' AND n.visit_order IS NULL AND n.reason IS NOT NULL THEN null
      ELSE 1
    END) AS misfits
}
RETURN journalled, visited, frontier, orders, next_order, misfits

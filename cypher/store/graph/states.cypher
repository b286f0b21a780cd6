MATCH (n:CrawlNode {crawl: $crawl})
RETURN
  n.id AS id, n.state AS state, n.reason AS reason, coalesce(n.aliases, []) AS aliases,
  n.truncated IS NOT NULL AS truncated, n.carried_over IS NOT NULL AS carried_over

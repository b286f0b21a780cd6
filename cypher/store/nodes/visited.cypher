MATCH (n:CrawlNode {crawl: $crawl, id: $id})
USING INDEX n:CrawlNode(crawl, id)
RETURN n.state AS state, coalesce(n.visit_order < $visited, false) AS visited

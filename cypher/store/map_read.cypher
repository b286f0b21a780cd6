// The places that are stored for the first $visited nodes.
MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.visit_order < $visited
RETURN n.id, n.map_x, n.map_y

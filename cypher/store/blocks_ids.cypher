// $visited is null to include the frontier.
MATCH (n:CrawlNode {crawl: $crawl})
WHERE $visited IS NULL OR n.visit_order < $visited
RETURN n.id

// The next $most nodes in the index's order, as columns. $visited is null to include the frontier.
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX SEEK n:CrawlNode(crawl, id)
WHERE n.id >= $start AND ($done IS NULL OR n.id <> $done) AND ($visited IS NULL OR n.visit_order < $visited)
WITH n ORDER BY n.crawl, n.id
LIMIT $most
RETURN collect(id(n)) AS numbers, collect(n.id) AS ids, collect(CASE WHEN $keys <> [] THEN [key IN $keys | n[key]] END) AS values

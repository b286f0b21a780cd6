// $rows maps ids from $first to $last to their properties. One pass along the index is cheaper than a seek for each.
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX SEEK n:CrawlNode(crawl, id)
WHERE $first <= n.id <= $last
WITH n, $rows[n.id] AS properties
WHERE properties IS NOT NULL
SET n += properties

// The names of the properties that a crawl's nodes have. A label that repeats the id does not count.
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WITH DISTINCT keys(n) AS keys, n.label <> n.id AS labelled
UNWIND keys AS key
WITH key WHERE labelled OR key <> 'label'
RETURN DISTINCT key
ORDER BY key

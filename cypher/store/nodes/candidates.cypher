// Names for the message about an unknown id.
MATCH (n:CrawlNode {crawl: $crawl})
RETURN n.id AS id, n.label AS label
LIMIT 20000

// The values of $keys on each edge that has any.
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
MATCH (n)-[link:LINKS_TO]->(m)
WHERE any(key IN keys(link) WHERE key IN $keys)
RETURN n.id, m.id, [key IN $keys | link[key]]

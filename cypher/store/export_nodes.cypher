// The values of $keys on each node.
MATCH (n:CrawlNode {crawl: $crawl})
WHERE $frontier OR n.state = 'visited'
RETURN n.id, [key IN $keys | n[key]]

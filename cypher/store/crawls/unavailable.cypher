MATCH (n:CrawlNode {crawl: $crawl, state: 'unavailable'})
RETURN n.reason AS reason, count(*) AS nodes
ORDER BY nodes DESC, reason

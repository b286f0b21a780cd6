MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.state <> 'visited'
RETURN n.id, n.degree

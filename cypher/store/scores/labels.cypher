UNWIND $ids AS id
MATCH (n:CrawlNode {crawl: $crawl, id: id})
USING INDEX n:CrawlNode(crawl, id)
RETURN n.id, n.label

UNWIND $ids AS id
MATCH (n:CrawlNode {crawl: $crawl, id: id})
USING INDEX n:CrawlNode(crawl, id)
RETURN id, [(n)-[:MEMBER_OF]->(c) WHERE c.partition = $partition | [c.number, c.size]]

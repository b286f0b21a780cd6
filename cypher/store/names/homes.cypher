UNWIND $ids AS id
MATCH (n:CrawlNode {crawl: $crawl, id: id})
USING INDEX n:CrawlNode(crawl, id)
RETURN id, [(n)-[:MEMBER_OF]->(c) WHERE c.partition = $partition | [c.number, COUNT { (c)<-[:MEMBER_OF]-() }]]

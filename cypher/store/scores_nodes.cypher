// Rows are [id, properties].
UNWIND $rows AS row
MATCH (n:CrawlNode {crawl: $crawl, id: row[0]})
USING INDEX n:CrawlNode(crawl, id)
SET n += row[1]

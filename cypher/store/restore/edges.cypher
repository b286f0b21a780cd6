UNWIND $rows AS row
MATCH (tail:CrawlNode {crawl: $crawl, id: row[0]})
USING INDEX tail:CrawlNode(crawl, id)
MATCH (head:CrawlNode {crawl: $crawl, id: row[1]})
USING INDEX head:CrawlNode(crawl, id)
MERGE (tail)-[link:LINKS_TO]->(head)
SET link.weight = row[2]

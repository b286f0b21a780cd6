// Rows are [id, {neighbour's id: properties}]. Two opposite arcs get the same values.
UNWIND $rows AS row
MATCH (n:CrawlNode {crawl: $crawl, id: row[0]})
USING INDEX n:CrawlNode(crawl, id)
MATCH (n)-[link:LINKS_TO]-(other:CrawlNode)
WITH link, row[1][other.id] AS properties
WHERE properties IS NOT NULL
SET link += properties

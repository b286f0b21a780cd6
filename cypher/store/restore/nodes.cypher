// The live labels are removed here, and are then written anew.
UNWIND $rows AS row
MERGE (n:CrawlNode {crawl: $crawl, id: row.properties.id})
SET n += row.properties
SET n.visited_at = CASE WHEN row.visited_at IS NOT NULL THEN coalesce(n.visited_at, row.visited_at) END
SET n.fetched_at = CASE WHEN row.visited_at IS NOT NULL THEN coalesce(n.fetched_at, n.visited_at) END
WITH n
MATCH (n)-[membership:MEMBER_OF]->(c)
WHERE c.partition = 'live' AND c.crawl = $crawl
DELETE membership

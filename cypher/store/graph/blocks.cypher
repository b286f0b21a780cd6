// The neighbours of some nodes, in either direction. $visited is null to include the frontier.
UNWIND $ids AS id
MATCH (n:CrawlNode {crawl: $crawl, id: id})
USING INDEX n:CrawlNode(crawl, id)
RETURN n.id, [(n)-[:LINKS_TO]-(m:CrawlNode) WHERE $visited IS NULL OR m.visit_order < $visited | m.id]

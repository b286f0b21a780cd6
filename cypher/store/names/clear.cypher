// Takes away the names of one origin. A known group gets back the one that it came with.
MATCH (p:CrawlPartition {crawl: $crawl, name: $partition})
REMOVE p.named_from
WITH p
MATCH (c:CrawlCommunity)-[:PART_OF]->(p)
WHERE c.named_by = $named_by
SET c.name = c.known_name
REMOVE c.named_by, c.known_name

MATCH (c:CrawlCommunity)-[:PART_OF]->(:CrawlPartition {crawl: $crawl, name: $name})
WHERE c.name IS NOT NULL
RETURN c.number, c.name

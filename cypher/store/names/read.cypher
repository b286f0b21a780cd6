MATCH (c)-[:PART_OF]->(:CrawlPartition {crawl: $crawl, name: $partition})
RETURN collect([c.number, c.name]) AS names

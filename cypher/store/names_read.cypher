MATCH (c:CrawlCommunity)-[:PART_OF]->(:CrawlPartition {crawl: $crawl, name: $partition})
RETURN c.number, c.name

MATCH (p:CrawlPartition {crawl: $crawl, name: $name})
RETURN p.turns AS turns, p.created_at.epochMillis AS at, p.made_from AS made_from

MATCH (c:CrawlCommunity {crawl: $crawl, partition: 'live'})
RETURN c.number, coalesce(c.complete, false), [(n)-[:MEMBER_OF]->(c) | n.id]

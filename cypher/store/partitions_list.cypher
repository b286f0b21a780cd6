MATCH (p:CrawlPartition {crawl: $crawl})
OPTIONAL MATCH (c:CrawlCommunity)-[:PART_OF]->(p)
WITH p, count(c) AS communities, sum(c.size) AS members, max(c.size) AS largest
RETURN p.name AS name, p.method AS method, communities, members, largest, p.parameters AS parameters
ORDER BY name

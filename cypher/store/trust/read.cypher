MATCH (p:CrawlPartition {crawl: $crawl, name: $partition})
RETURN
  p.tested_from AS digest, p.test AS test,
  [(c:CrawlCommunity)-[:PART_OF]->(p) WHERE c.verdict IS NOT NULL | [c.number, c.stability, c.verdict]] AS communities

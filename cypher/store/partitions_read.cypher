// For each community: its number, its name, the nodes whose main community it is, and the shares if groups overlap.
MATCH (c:CrawlCommunity)-[:PART_OF]->(:CrawlPartition {crawl: $crawl, name: $name})
RETURN
  c.number,
  c.name,
  [(n)-[m:MEMBER_OF]->(c) WHERE coalesce(m.main, true) | n.id],
  [(n)-[m:MEMBER_OF]->(c) WHERE m.share IS NOT NULL | [n.id, m.share]]

// For each community: its number, the name it came with, its main members, and the shares if groups overlap.
// One with more than $most members has a row for each, so that no row can fill the heap.
MATCH (c:CrawlCommunity)-[:PART_OF]->(:CrawlPartition {crawl: $crawl, name: $name})
CALL (c) {
  WITH * WHERE c.size <= $most
  RETURN
    [(n)-[m:MEMBER_OF]->(c) WHERE coalesce(m.main, true) | n.id] AS members,
    [(n)-[m:MEMBER_OF]->(c) WHERE m.share IS NOT NULL | [n.id, m.share]] AS shares
  UNION ALL
  WITH * WHERE c.size > $most
  MATCH (n)-[m:MEMBER_OF]->(c)
  RETURN
    CASE WHEN coalesce(m.main, true) THEN [n.id] ELSE [] END AS members,
    CASE WHEN m.share IS NOT NULL THEN [[n.id, m.share]] ELSE [] END AS shares
}
RETURN c.number, CASE WHEN c.named_by IS NULL THEN c.name ELSE c.known_name END, members, shares

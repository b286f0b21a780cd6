// For each community: its number, the name it came with, its main members, and the shares if groups overlap.
// A row costs the driver much, so small communities share one. One with more than $most members has a row for each, so
// that no row can fill the heap.
MATCH (c:CrawlCommunity)-[:PART_OF]->(:CrawlPartition {crawl: $crawl, name: $name})
WITH CASE WHEN c.size > $most THEN 0 WHEN c.size > $most / 1000 THEN 1 ELSE 1000 END AS together, collect(c) AS alike
UNWIND range(0, size(alike) - 1, CASE together WHEN 0 THEN 1 ELSE together END) AS start
CALL (alike, together, start) {
  WITH * WHERE together > 0
  RETURN [c IN alike[start..start + together] | [
    c.number, CASE WHEN c.named_by IS NULL THEN c.name ELSE c.known_name END,
    [(n)-[m:MEMBER_OF]->(c) WHERE coalesce(m.main, true) | n.id],
    [(n)-[m:MEMBER_OF]->(c) WHERE m.share IS NOT NULL | [n.id, m.share]]
  ]] AS communities
  UNION ALL
  WITH alike[start] AS c WHERE together = 0
  MATCH (n)-[m:MEMBER_OF]->(c)
  RETURN [[
    c.number, CASE WHEN c.named_by IS NULL THEN c.name ELSE c.known_name END,
    CASE WHEN coalesce(m.main, true) THEN [n.id] ELSE [] END,
    CASE WHEN m.share IS NOT NULL THEN [[n.id, m.share]] ELSE [] END
  ]] AS communities
}
RETURN communities

// For each community: its number, the name it came with, and its members, each an id or, where groups overlap,
// [id, share, main]. A row costs the driver much, so small communities share one. One with more than $most members has a
// row for each, so that no row can fill the heap.
MATCH (c:CrawlCommunity)-[:PART_OF]->(:CrawlPartition {crawl: $crawl, name: $name})
WITH CASE WHEN c.size > $most THEN 0 WHEN c.size > $most / 1000 THEN 1 ELSE 1000 END AS together, collect(c) AS alike
UNWIND range(0, size(alike) - 1, CASE together WHEN 0 THEN 1 ELSE together END) AS start
CALL (alike, together, start) {
  WITH * WHERE together > 0
  RETURN [c IN alike[start..start + together] | [
    c.number, CASE WHEN c.named_by IS NULL THEN c.name ELSE c.known_name END,
    [(n)-[m:MEMBER_OF]->(c) | CASE WHEN m.share IS NULL THEN n.id ELSE [n.id, m.share, coalesce(m.main, true)] END]
  ]] AS communities
  UNION ALL
  WITH alike[start] AS c WHERE together = 0
  MATCH (n)-[m:MEMBER_OF]->(c)
  RETURN [[
    c.number, CASE WHEN c.named_by IS NULL THEN c.name ELSE c.known_name END,
    [CASE WHEN m.share IS NULL THEN n.id ELSE [n.id, m.share, coalesce(m.main, true)] END]
  ]] AS communities
}
RETURN communities

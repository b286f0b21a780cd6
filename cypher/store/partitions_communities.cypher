// Rows are [number, size, name]. If the first exists, this batch was committed before.
MATCH (d:CrawlDraft {crawl: $crawl, name: $draft})
SET d.locked = true
REMOVE d.locked
WITH d
WHERE d.target = $name AND d.retired IS NULL
  AND NOT EXISTS { (:CrawlCommunity {crawl: $crawl, partition: $draft, number: $first}) }
UNWIND $rows AS row
CREATE (:CrawlCommunity {crawl: $crawl, partition: $draft, number: row[0], size: row[1], name: row[2]})-[:PART_OF]->(d)

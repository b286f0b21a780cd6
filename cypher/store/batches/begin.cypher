// No row: another writer holds the crawl. fresh = false: this batch, or part of one, was committed before, and must be skipped.
MATCH (c:Crawl {name: $crawl})
SET c.locked = true
REMOVE c.locked
WITH c, c.batches = $number AND coalesce(c.part, 0) = $part AS fresh
WHERE c.writer = $writer
CALL (c, fresh) {
  WITH * WHERE fresh
  SET c += $totals, c.updated_at = datetime()
  WITH * WHERE $entry IS NOT NULL
  CREATE (b:CrawlBatch {crawl: $crawl, number: $number, written_at: datetime()})
  SET b += $entry
}
RETURN fresh

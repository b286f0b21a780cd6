// Rows are [number, name, who named it]. Nothing is written if the partition has changed since it was read.
MATCH (crawl:Crawl {name: $crawl})
MATCH (p:CrawlPartition {crawl: $crawl, name: $partition})
WHERE coalesce(p.revision, '') = $revision AND ($partition <> 'live' OR crawl.batches = $batches)
SET p.named_from = $digest
WITH p
UNWIND $rows AS row
MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: row[0]})
USING INDEX c:CrawlCommunity(crawl, partition, number)
WITH c, row, CASE WHEN c.named_by IS NULL THEN c.name ELSE c.known_name END AS known
SET c.name = row[1], c.named_by = row[2], c.known_name = known

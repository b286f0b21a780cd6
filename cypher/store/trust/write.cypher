// $communities are [number, stability, verdict], and $members are [id, stability]. $properties go on the partition.
// Nothing is written if the partition has changed since it was read.
MATCH (crawl:Crawl {name: $crawl})
MATCH (p:CrawlPartition {crawl: $crawl, name: $partition})
WHERE coalesce(p.revision, '') = $revision AND ($partition <> 'live' OR crawl.batches = $batches)
SET p += $properties
WITH p
CALL () {
  UNWIND $communities AS row
  MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: row[0]})
  USING INDEX c:CrawlCommunity(crawl, partition, number)
  SET c.stability = row[1], c.verdict = row[2]
}
CALL () {
  UNWIND $members AS row
  MATCH (n:CrawlNode {crawl: $crawl, id: row[0]})
  USING INDEX n:CrawlNode(crawl, id)
  UNWIND [(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | m] AS m
  SET m.stability = row[1]
}

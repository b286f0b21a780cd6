// Groups are [number, members], and a member is [id] or [id, share, main]. The counter makes a repeat harmless.
MATCH (d:CrawlDraft {crawl: $crawl, name: $draft})
SET d.locked = true
REMOVE d.locked
WITH d WHERE d.retired IS NULL AND d.batches = $batch
SET d.batches = $batch + 1
WITH d
UNWIND $groups AS group
MATCH (c:CrawlCommunity {crawl: $crawl, partition: $draft, number: group[0]})
USING INDEX c:CrawlCommunity(crawl, partition, number)
UNWIND group[1] AS member
MATCH (n:CrawlNode {crawl: $crawl, id: member[0]})
USING INDEX n:CrawlNode(crawl, id)
CREATE (n)-[:MEMBER_OF {share: member[1], main: member[2]}]->(c)

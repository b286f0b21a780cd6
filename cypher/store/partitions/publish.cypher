// In one transaction, the old partition becomes a retired draft and the new draft takes its name.
// The lock on the crawl makes two processes that publish at once take turns.
CALL () {
  MATCH (crawl:Crawl {name: $crawl})
  SET crawl.publishing = true
  REMOVE crawl.publishing
  WITH crawl
  MATCH (d:CrawlDraft {crawl: $crawl, name: $draft})
  SET d.locked = true
  REMOVE d.locked
  WITH d WHERE d.target = $name AND d.retired IS NULL
  CALL () {
    MATCH (old:CrawlPartition {crawl: $crawl, name: $name})
    REMOVE old:CrawlPartition
    SET old:CrawlDraft, old.name = $retired, old.target = $name, old.retired = true
    WITH old
    MATCH (c:CrawlCommunity)-[:PART_OF]->(old)
    SET c.partition = $retired
  }
  REMOVE d:CrawlDraft, d.target, d.batches
  SET d.name = $name, d.revision = $draft, d.created_at = datetime(), d += $properties
  SET d:CrawlPartition
  WITH d
  MATCH (c:CrawlCommunity)-[:PART_OF]->(d)
  SET c.partition = $name
}
RETURN EXISTS { (:CrawlPartition {crawl: $crawl, name: $name, revision: $draft}) } AS ok

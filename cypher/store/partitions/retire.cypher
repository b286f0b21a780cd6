// Takes a partition out of sight in one transaction. As a retired draft, it is then deleted in batches.
MATCH (crawl:Crawl {name: $crawl})
SET crawl.publishing = true
REMOVE crawl.publishing
WITH crawl
MATCH (old:CrawlPartition {crawl: $crawl, name: $name})
REMOVE old:CrawlPartition
SET old:CrawlDraft, old.name = $retired, old.target = $name, old.retired = true
WITH old
MATCH (c:CrawlCommunity)-[:PART_OF]->(old)
SET c.partition = $retired

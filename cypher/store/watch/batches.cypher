// The latest batches that hold a visit, newest first, with their ages in seconds.
MATCH (b:CrawlBatch {crawl: $crawl})
WHERE b.number >= $since AND size(b.costs) > 0
WITH b ORDER BY b.number DESC LIMIT 40
RETURN size(b.costs) AS visits, b.ids AS ids, (datetime().epochMillis - b.written_at.epochMillis) / 1000.0 AS age

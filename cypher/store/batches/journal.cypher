MATCH (b:CrawlBatch {crawl: $crawl})
WHERE b.number > $after
WITH b ORDER BY b.number LIMIT $count
RETURN b.number AS number, b.answers AS answers, b.written_at AS written_at

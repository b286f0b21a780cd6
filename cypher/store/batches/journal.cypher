MATCH (b:CrawlBatch {crawl: $crawl})
WHERE b.number IS NOT NULL
WITH b ORDER BY b.number
RETURN b.answers AS answers, b.written_at AS written_at

MATCH (b:CrawlBatch {crawl: $crawl})
WHERE b.number IS NOT NULL
WITH b ORDER BY b.number
RETURN b.frontiers AS frontiers, b.costs AS costs

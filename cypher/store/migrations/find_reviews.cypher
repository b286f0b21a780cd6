// Where release 0.2.0 kept the answers of reviews: in a crawl's steering, or with an import's partition `review`.
MATCH (c:Crawl)
WHERE c.answers IS NULL
OPTIONAL MATCH (p:CrawlPartition {crawl: c.name, name: 'review', method: 'review'})
WITH c, p WHERE p IS NOT NULL OR c.steering CONTAINS '"by": "review"'
RETURN c.name AS crawl, c.steering AS steering, p.parameters AS parameters

// A partition's measures are computed when they are asked for, so the kept ones go.
// The answers of reviews also move to the crawl's property `answers`. They are JSON, so store/migrations.py does that.
MATCH (p:CrawlPartition)
WHERE p.measures IS NOT NULL
REMOVE p.measures;

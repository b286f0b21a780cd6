// The live partition is never replaced, and has no revision.
MATCH (p:CrawlPartition {crawl: $crawl})
WHERE p.name IN $names
RETURN p.name AS name, coalesce(p.revision, '') AS revision

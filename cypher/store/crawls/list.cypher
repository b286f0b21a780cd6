// One crawl, or all of them if $name is null.
MATCH (c:Crawl)
WHERE $name IS NULL OR c.name = $name
RETURN properties(c) AS crawl, duration.inSeconds(c.updated_at, datetime()).seconds AS silent_seconds
ORDER BY c.started_at, c.name

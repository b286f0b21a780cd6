// Remembers a property that write-back has set on the user's nodes, so that no community is named after it.
MATCH (c:Crawl {name: $name})
WHERE NOT $property IN coalesce(c.written_back, [])
SET c.written_back = coalesce(c.written_back, []) + $property

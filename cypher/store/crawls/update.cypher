MATCH (c:Crawl {name: $name})
SET c.locked = true
REMOVE c.locked
WITH c WHERE c.writer = $writer
SET c += $properties, c.updated_at = datetime()

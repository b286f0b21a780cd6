// Setting a property first takes the node's lock, so that the writer is read only after any rival has committed.
MATCH (c:Crawl {name: $name})
SET c.locked = true
REMOVE c.locked
WITH c WHERE coalesce(c.writer, '') IN [$previous, $writer]
// A writer may die before it has changed anything, so the status of the last stop is kept beside its reason.
SET c.stop_status = CASE c.status WHEN 'running' THEN c.stop_status ELSE c.status END
SET c.writer = $writer, c.status = 'running', c.updated_at = datetime()
RETURN c.name AS name

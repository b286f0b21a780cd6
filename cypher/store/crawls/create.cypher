MERGE (c:Crawl {name: $name})
ON CREATE SET
  c += {status: 'running', visited: 0, frontier: 0, edges: 0, communities: 0, requests: 0, cost: 0.0, batches: 0},
  c += $properties, c.writer = $writer, c.started_at = datetime(), c.updated_at = datetime()
RETURN c.writer = $writer AS mine

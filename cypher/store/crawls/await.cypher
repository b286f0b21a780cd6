// Changes nothing. The lock comes once a batch that is being committed is whole.
MATCH (c:Crawl {name: $name})
SET c.locked = true
REMOVE c.locked

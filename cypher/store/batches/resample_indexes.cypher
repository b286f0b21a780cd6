// Samples Coterie's indexes on nodes anew, if $written nodes are half of all that they hold.
MATCH (n:CrawlNode)
WITH count(n) AS nodes
WHERE nodes <= 2 * $written
UNWIND ['coterie_node_key', 'coterie_node_crawl'] AS name
CALL db.resampleIndex(name)

// Coterie has taken further names for node properties of its own. A source's attribute that release 0.1.0 stored under
// one of them gets the prefix attr_, as it would today. The statement is safe to run again.
WITH ['excluded', 'fetched_at', 'carried_over', 'map_x', 'map_y', 'centrality_in_degree', 'centrality_out_degree'] AS names
MATCH (c:Crawl {version: '0.1.0'})
MATCH (n:CrawlNode {crawl: c.name})
WITH n, [name IN names WHERE n[name] IS NOT NULL] AS taken
WHERE size(taken) > 0
CALL (n, taken) {
  UNWIND taken AS name
  WITH name, n[name] AS value, coalesce(n['attr_' + name], n['attr_attr_' + name]) AS displaced
  SET n['attr_attr_' + name] = displaced, n['attr_' + name] = value
  REMOVE n[name]
} IN TRANSACTIONS OF 5000 ROWS;

// Coterie has taken two further names for node properties of its own. A source's attribute that an earlier release
// stored under one of them gets the prefix attr_, as it would today. The statement is safe to run again.
WITH ['reverse_degree', 'reverse_strength'] AS names
MATCH (c:Crawl)
WHERE c.version IN ['0.1.0', '0.2.0']
MATCH (n:CrawlNode {crawl: c.name})
WITH n, [name IN names WHERE n[name] IS NOT NULL] AS taken
WHERE size(taken) > 0
CALL (n, taken) {
  UNWIND taken AS name
  WITH name, n[name] AS value, coalesce(n['attr_' + name], n['attr_attr_' + name]) AS displaced
  SET n['attr_attr_' + name] = displaced, n['attr_' + name] = value
  REMOVE n[name]
} IN TRANSACTIONS OF 5000 ROWS;

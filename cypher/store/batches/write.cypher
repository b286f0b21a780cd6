// Edges and members name nodes by their place in the list `nodes`: the new ones, then the old.
// Each node's properties are set in one step, which is cheaper. Those with a visit_order are of a visit, and get its time.
WITH datetime() AS now
CALL (now) {
  UNWIND $new AS p
  CREATE (n:CrawlNode)
  SET n += CASE WHEN p.visit_order IS NULL THEN p {.*, crawl: $crawl}
    ELSE p {.*, crawl: $crawl, visited_at: now, fetched_at: coalesce(p.fetched_at, now)} END
  RETURN collect(n) AS new
}
CALL () {
  UNWIND $old AS id
  MATCH (n:CrawlNode {crawl: $crawl, id: id})
  USING INDEX n:CrawlNode(crawl, id)
  RETURN collect(n) AS old
}
CALL (old, now) {
  UNWIND range(0, size($changes) - 1) AS i
  WITH old[i] AS n, $changes[i] AS p, now
  SET n += CASE WHEN p.visit_order IS NULL THEN p
    ELSE p {.*, visited_at: now, fetched_at: coalesce(p.fetched_at, now)} END
}
WITH new + old AS nodes
CALL (nodes) {
  UNWIND range(0, size($tails) - 1) AS i
  WITH nodes[$tails[i]] AS tail, nodes[$heads[i]] AS head, $weights[i] AS weight
  WHERE tail IS NOT NULL AND head IS NOT NULL
  CREATE (tail)-[:LINKS_TO {weight: weight}]->(head)
}
CALL (nodes) {
  UNWIND $leaving AS place
  WITH nodes[place] AS n
  MATCH (n)-[membership:MEMBER_OF]->(c)
  WHERE c.partition = 'live' AND c.crawl = $crawl
  DELETE membership
}
CALL (nodes) {
  MATCH (p:CrawlPartition {crawl: $crawl, name: 'live'})
  UNWIND $communities AS community
  MERGE (c:CrawlCommunity {crawl: $crawl, partition: 'live', number: community.number})
  SET c += community.properties
  MERGE (c)-[:PART_OF]->(p)
  WITH c, community.members AS members
  UNWIND members AS place
  WITH c, nodes[place] AS n
  WHERE n IS NOT NULL
  CREATE (n)-[:MEMBER_OF]->(c)
}
RETURN size(nodes) AS nodes

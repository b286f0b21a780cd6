// Edges and members name nodes by their place in the list `nodes`: the new ones, then the old.
CALL () {
  UNWIND $new AS properties
  CREATE (n:CrawlNode {crawl: $crawl})
  SET n += properties
  RETURN collect(n) AS new
}
CALL () {
  UNWIND $old AS id
  MATCH (n:CrawlNode {crawl: $crawl, id: id})
  USING INDEX n:CrawlNode(crawl, id)
  RETURN collect(n) AS old
}
CALL (old) {
  UNWIND range(0, size($changes) - 1) AS i
  WITH old[i] AS n, $changes[i] AS properties
  SET n += properties
}
WITH new + old AS nodes, datetime() AS now
CALL (nodes, now) {
  UNWIND $visited AS place
  WITH nodes[place] AS n
  SET n.visited_at = now, n.fetched_at = coalesce(n.fetched_at, now)
}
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

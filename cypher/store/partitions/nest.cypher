// Links each part to the community that holds all of its members, or to none. It does so for the partition $name if
// that was found inside another, and for those that were found inside it.
MATCH (p:CrawlPartition {crawl: $crawl})
WHERE p.inside IS NOT NULL AND $name IN [p.name, p.inside]
MATCH (part:CrawlCommunity)-[:PART_OF]->(p)
CALL (p, part) {
  CALL (part) {
    MATCH (part)-[old:INSIDE]->()
    DELETE old
  }
  MATCH (part)<-[:MEMBER_OF]-(n)
  UNWIND [(n)-[m:MEMBER_OF]->(c) WHERE c.partition = p.inside AND coalesce(m.main, true) | c] AS whole
  WITH part, whole, count(*) AS shared
  WHERE shared = COUNT { (part)<-[:MEMBER_OF]-() }
  CREATE (part)-[:INSIDE]->(whole)
} IN TRANSACTIONS OF 200 ROWS

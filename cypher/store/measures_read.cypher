// The measures that are kept with a partition, and a sum that changes when its memberships do.
MATCH (p:CrawlPartition {crawl: $crawl, name: $name})
CALL (p) {
  MATCH (c)-[:PART_OF]->(p)
  WITH c, c.number % $prime + 1 AS number
  MATCH (n)-[:MEMBER_OF]->(c)
  RETURN sum(number * (id(n) % $prime + 1) % $prime) AS checksum
}
RETURN p.measures AS measures, coalesce(p.revision, '') AS revision, checksum

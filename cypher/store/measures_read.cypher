// The measures that are kept with a partition, and a sum over its memberships that tells if any was changed by hand.
MATCH (p:CrawlPartition {crawl: $crawl, name: $name})
CALL (p) {
  MATCH (c)-[:PART_OF]->(p)
  RETURN sum((c.number % $modulus + 1) * COUNT { (c)<-[:MEMBER_OF]-() }) AS checksum
}
RETURN p.measures AS measures, coalesce(p.revision, '') AS revision, checksum

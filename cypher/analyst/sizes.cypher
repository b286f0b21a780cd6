// How large is each community?
//
// `fetched` is the share of the members' links that lead to visited nodes. `verdict` is what `coterie robustness` stored.
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
MATCH (c:CrawlCommunity {crawl: $crawl})
USING INDEX c:CrawlCommunity(crawl)
WHERE c.partition = $partition
CALL (c) {
  MATCH (c)<-[:MEMBER_OF]-({state: 'visited'})-[:LINKS_TO]-(other)
  RETURN coalesce(avg(CASE other.state WHEN 'visited' THEN 1.0 ELSE 0.0 END), 1.0) AS fetched
}
RETURN c.number AS community, c.name AS name, c.size AS size, fetched, c.verdict AS verdict
ORDER BY size DESC, community;

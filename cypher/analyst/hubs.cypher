// Which nodes have the most links in the crawl?
// In a directed crawl they go by the links received. In a partial one, degree is what the source reports.
//
// $crawl (crawl): the name of the crawl
// $limit (integer = 20): the most rows
MATCH (crawl:Crawl {name: $crawl})
USING INDEX crawl:Crawl(name)
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WITH crawl, n, COUNT { (n)-[:LINKS_TO]-() } AS links
RETURN
  n.id AS id, n.label AS label, links, n.state AS state, n.community AS community,
  n.degree AS degree, CASE WHEN crawl.directed THEN COUNT { (n)<-[:LINKS_TO]-() } ELSE links END AS received,
  head([(n)-[:MEMBER_OF]->(c) WHERE c.partition = 'live' | c.name]) AS community_name
ORDER BY received DESC, links DESC, id
LIMIT toInteger($limit);

// How many links join each pair of communities?
// In a directed crawl the links run from source to target; otherwise source is the lower number.
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
MATCH (crawl:Crawl {name: $crawl})
USING INDEX crawl:Crawl(name)
WITH crawl.directed AS directed
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH directed, n, head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS a
MATCH (n)-[link:LINKS_TO]->(other)
WHERE other.state = 'visited'
WITH directed, a, link, head([(other)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS b
WHERE a <> b
WITH link, CASE WHEN directed OR a < b THEN [a, b] ELSE [b, a] END AS pair
WITH pair[0] AS source, pair[1] AS target, count(*) AS links, sum(link.weight) AS weight
RETURN
  source, target, links, weight,
  COLLECT {
    MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: source})
    USING INDEX c:CrawlCommunity(crawl, partition, number)
    RETURN c.name
  }[0] AS source_name,
  COLLECT {
    MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: target})
    USING INDEX c:CrawlCommunity(crawl, partition, number)
    RETURN c.name
  }[0] AS target_name
ORDER BY links DESC, source, target;

// How large is each community?
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
MATCH (c:CrawlCommunity {crawl: $crawl})
USING INDEX c:CrawlCommunity(crawl)
WHERE c.partition = $partition
RETURN c.number AS community, c.name AS name, c.size AS size
ORDER BY size DESC, community;

MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
MATCH (n)-[link:LINKS_TO]->()
RETURN sum(link.weight) AS weight

MATCH (n:CrawlNode {crawl: $crawl})
CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 2000 ROWS

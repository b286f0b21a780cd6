MATCH (:CrawlDraft {crawl: $crawl, name: $draft})<-[:PART_OF]-(c:CrawlCommunity)
CALL (c) { DETACH DELETE c } IN TRANSACTIONS OF 10000 ROWS

MATCH (:CrawlDraft {crawl: $crawl, name: $draft})<-[:PART_OF]-(:CrawlCommunity)<-[m:MEMBER_OF]-()
CALL (m) { DELETE m } IN TRANSACTIONS OF 25000 ROWS

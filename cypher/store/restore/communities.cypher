// The live communities are empty by now. The others have lost the members that were deleted.
MATCH (c:CrawlCommunity {crawl: $crawl})
WHERE NOT c.partition STARTS WITH '~'
SET c.size = COUNT { (c)<-[:MEMBER_OF]-() }
WITH c WHERE c.size = 0 OR c.partition = 'live'
DETACH DELETE c

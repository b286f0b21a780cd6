UNWIND $numbers AS number
MATCH (c:CrawlCommunity {crawl: $crawl, partition: 'live', number: number})
USING INDEX c:CrawlCommunity(crawl, partition, number)
DETACH DELETE c

UNWIND $numbers AS number
MATCH (c:CrawlCommunity {crawl: $crawl, partition: 'live', number: number})
DETACH DELETE c

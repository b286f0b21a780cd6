MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: $community})
RETURN c.number AS number

MATCH (c:CrawlCommunity {crawl: $crawl, partition: $partition, number: $number})
USING INDEX c:CrawlCommunity(crawl, partition, number)
MATCH (n)-[:MEMBER_OF]->(c)
RETURN n.id

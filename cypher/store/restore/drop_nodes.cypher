UNWIND $rows AS element
MATCH (n)
WHERE elementId(n) = element AND n:CrawlNode AND n.crawl = $crawl
DETACH DELETE n

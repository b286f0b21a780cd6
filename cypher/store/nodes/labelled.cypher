MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.label = $label OR $label IN n.aliases
RETURN n.id AS id
ORDER BY id
LIMIT 10

// Each link that starts in the crawl, and each that leads into it from outside.
MATCH (n:CrawlNode {crawl: $crawl})-[link:LINKS_TO]-(m)
WHERE startNode(link) = n OR NOT m:CrawlNode OR coalesce(m.crawl, '') <> $crawl
RETURN elementId(link), elementId(startNode(link)), elementId(endNode(link)), link.weight

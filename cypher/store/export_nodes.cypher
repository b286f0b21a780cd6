MATCH (n:CrawlNode {crawl: $crawl})
WHERE $frontier OR n.state = 'visited'
RETURN n.id, n {.state, .visit_order, .score, .degree}

// The batch has already given the alias's edges to the target.
MATCH (alias:CrawlNode {crawl: $crawl, id: $alias}), (target:CrawlNode {crawl: $crawl, id: $target})
USING INDEX alias:CrawlNode(crawl, id)
USING INDEX target:CrawlNode(crawl, id)
SET target.aliases = coalesce(target.aliases, []) + coalesce(alias.aliases, []) + alias.id
DETACH DELETE alias

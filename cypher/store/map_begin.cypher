// Release 0.1.0 stored a source's own map_x and map_y under those names. They move aside before the first layout.
MATCH (c:Crawl {name: $crawl})
SET c.locked = true
REMOVE c.locked
WITH c WHERE c.map_digest IS NULL
SET c.map_digest = ''
WITH c
MATCH (n:CrawlNode {crawl: $crawl})
WHERE n.map_x IS NOT NULL OR n.map_y IS NOT NULL
SET n.attr_map_x = coalesce(n.map_x, n.attr_map_x), n.attr_map_y = coalesce(n.map_y, n.attr_map_y)
REMOVE n.map_x, n.map_y

// How many visited nodes do two crawls share?
//
// $crawl (crawl): the name of the crawl
// $other (crawl): the name of the other crawl
UNWIND [$crawl, $other] AS name
MATCH (n:CrawlNode {crawl: name})
USING INDEX n:CrawlNode(crawl)
WHERE n.state = 'visited'
WITH n.id AS id, collect(name) AS crawls
WITH
  count(CASE WHEN size(crawls) = 2 THEN 1 END) AS shared, count(*) AS either,
  count(CASE WHEN crawls = [$crawl] THEN 1 END) AS only_crawl, count(CASE WHEN crawls = [$other] THEN 1 END) AS only_other
RETURN shared, only_crawl, only_other, CASE WHEN either > 0 THEN toFloat(shared) / either END AS jaccard;

// Which of your own nodes are in a crawl, and in which community?
// When you paste this, put your label and key in place of the two names in backticks. The key may be text or a number.
//
// $crawl (crawl): the name of the crawl
// $partition (partition = live): the name of the partition
// $label (name = Person): the label of your nodes
// $key (name = id): their property that holds the id
MATCH (n:CrawlNode {crawl: $crawl})
USING INDEX n:CrawlNode(crawl)
WITH collect(n.id) + collect(toIntegerOrNull(n.id)) AS ids
MATCH (own:`Person`)
WHERE own.`id` IN ids
WITH own, toString(own.`id`) AS key
MATCH (n:CrawlNode {crawl: $crawl, id: key})
USING INDEX n:CrawlNode(crawl, id)
RETURN
  n.id AS id,
  head([(n)-[m:MEMBER_OF]->(c) WHERE c.partition = $partition AND coalesce(m.main, true) | c.number]) AS community,
  properties(own) AS own
ORDER BY community, id;

UNWIND $rows AS element
MATCH (a)-[link:LINKS_TO]->(b)
WHERE elementId(link) = element AND $crawl IN [a.crawl, b.crawl]
DELETE link

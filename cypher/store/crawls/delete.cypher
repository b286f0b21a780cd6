MATCH (c:Crawl {name: $name, writer: $writer})
DETACH DELETE c

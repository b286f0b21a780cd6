MATCH (c:Crawl {name: $crawl})
SET c.name_choices = $choices

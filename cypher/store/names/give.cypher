// The lock comes before the list is read. Taking out what is added makes a repeat harmless.
MATCH (c:Crawl {name: $crawl})
SET c.naming = true
REMOVE c.naming
WITH c
SET c.given_names = [given IN coalesce(c.given_names, []) WHERE NOT given IN $dropped + $added] + $added

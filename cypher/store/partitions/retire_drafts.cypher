// Retiring a draft stops any process that still writes it.
MATCH (d:CrawlDraft {crawl: $crawl, target: $name})
WHERE d.name IS NOT NULL AND (d.retired OR NOT $only_retired)
SET d.locked = true
REMOVE d.locked
WITH d WHERE d:CrawlDraft
SET d.retired = true
RETURN d.name AS draft

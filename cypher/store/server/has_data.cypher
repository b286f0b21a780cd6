RETURN EXISTS { MATCH (n) WHERE NOT n:CrawlMigration } AS found

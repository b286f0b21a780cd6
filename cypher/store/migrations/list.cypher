MATCH (m:CrawlMigration)
RETURN m.version AS version, m.checksum AS checksum
ORDER BY version

MERGE (m:CrawlMigration {version: $version})
ON CREATE SET m.checksum = $checksum, m.applied_at = datetime()

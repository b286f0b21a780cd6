// The keys and indexes of the graph model. Every statement is safe to run again.
CREATE CONSTRAINT coterie_migration_key IF NOT EXISTS FOR (m:CrawlMigration) REQUIRE m.version IS UNIQUE;
CREATE CONSTRAINT coterie_crawl_key IF NOT EXISTS FOR (c:Crawl) REQUIRE c.name IS UNIQUE;
CREATE CONSTRAINT coterie_node_key IF NOT EXISTS FOR (n:CrawlNode) REQUIRE (n.crawl, n.id) IS UNIQUE;
CREATE CONSTRAINT coterie_batch_key IF NOT EXISTS FOR (b:CrawlBatch) REQUIRE (b.crawl, b.number) IS UNIQUE;
CREATE CONSTRAINT coterie_partition_key IF NOT EXISTS FOR (p:CrawlPartition) REQUIRE (p.crawl, p.name) IS UNIQUE;
CREATE CONSTRAINT coterie_draft_key IF NOT EXISTS FOR (d:CrawlDraft) REQUIRE (d.crawl, d.name) IS UNIQUE;
CREATE CONSTRAINT coterie_community_key IF NOT EXISTS
FOR (c:CrawlCommunity) REQUIRE (c.crawl, c.partition, c.number) IS UNIQUE;

// A composite index serves only queries that name all of its properties; these serve queries on a whole crawl.
CREATE INDEX coterie_node_crawl IF NOT EXISTS FOR (n:CrawlNode) ON (n.crawl);
CREATE INDEX coterie_community_crawl IF NOT EXISTS FOR (c:CrawlCommunity) ON (c.crawl);
CREATE INDEX coterie_partition_crawl IF NOT EXISTS FOR (p:CrawlPartition) ON (p.crawl);

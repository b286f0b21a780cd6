"""Crawl in memory or into Neo4j, resume, and watch or check the result."""

"""The built-in Neo4j Community server: get it, start it and stop it."""

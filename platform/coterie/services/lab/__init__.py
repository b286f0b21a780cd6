"""Generate networks and run experiments, from and to files and Neo4j."""

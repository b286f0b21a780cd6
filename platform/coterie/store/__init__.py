"""Neo4j: the connection, migrations, writes and reads. The statements are the files in ``cypher/store``."""

"""The limits past which a file is refused."""

MAX_LINE_BYTES = 16 * 2**20
"""The longest line of a table. JSON, GML and XML may stand on one line of any length."""
MAX_DEPTH = 100
"""How deeply JSON, GML and XML may nest."""
MAX_EXPANSION = 100
"""How many times its size on disk a file may unpack to, unless the option ``max_expansion`` allows more."""
MAX_LINKS = 10_000_000
"""The most links that are made of records. Neo4j takes about a quarter of an hour to store as many."""
MAX_AUTHORS = 500
"""A paper with more authors stops a co-author network, until the option ``max_authors`` says what to do."""
FREE_BYTES = 64 * 2**20
"""What any file may unpack to, however small it is."""
NODE_BYTES = 64
"""What a node counts towards the expansion when a file only declares how many there are."""

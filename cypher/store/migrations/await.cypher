// Coterie's statements name their indexes, and fail while one is still being built.
SHOW INDEXES YIELD name, state
WHERE name STARTS WITH 'coterie_' AND state = 'POPULATING'
RETURN name

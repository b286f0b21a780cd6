// In the user_ statements, a word between double underscores stands for a name of the user's. A label or property
// that is given as a parameter cannot use an index.
MATCH (n:__LABEL__)
WITH n LIMIT 1000
UNWIND keys(n) AS name
RETURN DISTINCT name ORDER BY name

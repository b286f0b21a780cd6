// $values maps an id, as text, to its value. One pass over the nodes serves a whole batch, even without an index.
MATCH (n:__LABEL__)
WHERE n.__ID__ IN $keys AND ($overwrite OR n.__PROPERTY__ IS NULL)
WITH n, $values[toString(n.__ID__)] AS value
WHERE value IS NOT NULL
SET n.__PROPERTY__ = value
RETURN count(n) AS written

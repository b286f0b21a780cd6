// The nodes that share neighbours of the other label, with the number of those as the weight.
MATCH (n:__LABEL__)
WHERE n.__ID__ IN $keys
OPTIONAL MATCH (n)-[__TYPES__]-(between:__OTHER__)-[__TYPES__]-(m:__LABEL__)
WHERE m <> n
WITH n, m, count(DISTINCT between) AS shared
WITH n, collect(CASE WHEN m IS NOT NULL THEN [m.__ID__, false, shared] END) AS links
RETURN n.__ID__ AS id, CASE WHEN $attributes THEN properties(n) ELSE {} END AS properties, labels(n) AS labels, links

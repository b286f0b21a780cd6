// A link ends with each of its properties in $told, wrapped in a list as it may be one.
// A node's relationships are counted without being read. Those of a node with more than $most are left unread.
MATCH (n:__LABEL__)
WHERE n.__ID__ IN $keys
WITH n, COUNT { (n)-[__TYPES__]->() } AS outgoing, COUNT { (n)<-[__TYPES__]-() } AS incoming
RETURN
  n.__ID__ AS id,
  CASE WHEN $attributes THEN properties(n) ELSE {} END AS properties,
  labels(n) AS labels,
  outgoing,
  incoming,
  CASE WHEN $most IS NULL OR outgoing + incoming <= $most THEN
    [(n)-[r__TYPES__]-(m:__OTHER__) | [m.__OTHER_ID__, endNode(r) = n, r[$weight]] + [key IN $told | [r[key]]]]
  END AS links

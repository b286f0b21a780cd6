// A node's relationships are counted without being read. Those of a node with more than $most are left unread.
MATCH (n:__LABEL__)
WHERE n.__ID__ IN $keys
WITH n, COUNT { (n)-[__TYPES__]->() } AS outgoing, COUNT { (n)<-[__TYPES__]-() } AS incoming
RETURN
  n.__ID__ AS id,
  CASE WHEN $attributes THEN properties(n) ELSE {} END AS properties,
  outgoing,
  incoming,
  CASE WHEN $most IS NULL OR outgoing + incoming <= $most THEN
    [(n)-[r__TYPES__]-(m:__OTHER__) | [m.__OTHER_ID__, endNode(r) = n, r[$weight]]]
  END AS links

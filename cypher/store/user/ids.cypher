MATCH (n:__LABEL__)
WHERE n.__ID__ IS NOT NULL AND EXISTS { (n)-[__TYPES__]-(:__OTHER__) } = $linked
RETURN n.__ID__ AS id ORDER BY id SKIP $skip LIMIT $limit

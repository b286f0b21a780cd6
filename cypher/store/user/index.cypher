SHOW INDEXES YIELD type, state, entityType, labelsOrTypes, properties
WHERE type = 'RANGE' AND state = 'ONLINE' AND entityType = 'NODE' AND labelsOrTypes = [$label] AND properties = [$key]
RETURN type

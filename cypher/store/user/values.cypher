MATCH (n:__LABEL__)
WHERE n.__ID__ IN $keys
RETURN n.__ID__ AS id, n.__PROPERTY__ AS value

// The ids and readable names of some nodes, those that hold $text first. They are offered for a seed that is not found.
MATCH (n:__LABEL__)
WHERE n.__ID__ IS NOT NULL
WITH n LIMIT $most
WITH n.__ID__ AS id, toStringOrNull(coalesce(n.label, n.name, n.title)) AS label
RETURN id, label
ORDER BY coalesce(toLower(label), '') CONTAINS toLower($text) OR toLower(toStringOrNull(id)) CONTAINS toLower($text) DESC, id
LIMIT $limit

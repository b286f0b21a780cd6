// Where the relationships lead that leave the label, judged by a sample.
MATCH (:__LABEL__)-[r__TYPES__]-(m)
WHERE NOT m:__LABEL__
WITH r, m LIMIT 10000
UNWIND labels(m) AS label
RETURN label, count(*) AS links, collect(DISTINCT type(r)) AS types ORDER BY links DESC, label

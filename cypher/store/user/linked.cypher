MATCH (:__LABEL__)-[__TYPES__]->(:__LABEL__) RETURN true AS linked LIMIT 1

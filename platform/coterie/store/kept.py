"""The one rule for what is derived from a crawl and kept in Neo4j, which is the layout, names and verdicts.

A thing is kept with a digest of itself and of all that it was made from. A reader reads those again, and uses the thing
only if they give the same digest. So it does not matter who changed what: a crawl, an edit by hand, or a write that was
cut short. Whatever is cheap beside that reading, such as a partition's measures, is not kept at all.
"""

from __future__ import annotations

import hashlib
import json

import numpy as np

from coterie.graph import Graph
from coterie.partition import Partition


def digest(*parts: object) -> str:
    """Return a digest of graphs (without their attributes), partitions, arrays of numbers and JSON values.

    >>> digest(Graph.from_edges(["ab"]), {"x": 1}) == digest(Graph.from_edges(["ba"]), {"x": 1})
    True
    """
    return hashlib.sha256(b"".join(map(_as_bytes, parts))).hexdigest()


def _as_bytes(part: object) -> bytes:
    if isinstance(part, Graph):
        return part.fingerprint.encode()
    if isinstance(part, Partition):
        return _as_bytes([part.ids, part.labels.tolist(), part.shares, part.names, part.details.get("parents")])
    if isinstance(part, np.ndarray):
        # Adding zero turns -0.0 into 0.0.
        return bytes((part + 0.0).astype("<f8").tobytes())
    return json.dumps(part, sort_keys=True, default=str).encode()

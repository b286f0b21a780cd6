"""The measures of a partition, kept with it for as long as it and its crawl stay as they were."""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping
from typing import Any

from coterie.store.connection import Row, Store

_FORMAT = 1
_MODULUS = 1_000_003


def crawl_totals(store: Store, record: Row) -> Row:
    """Count what a crawl holds now, which shows whether nodes or links were changed by hand."""
    totals = store.read("batches_counts", crawl=record["name"])[0]
    if record["weighted"]:
        totals["weight"] = f"{store.read('graph_weight', crawl=record['name'])[0]['weight']:.12g}"
    return totals


def keep_measures(
    store: Store, crawl: str, name: str, revision: str, sizes: Mapping[int, int], basis: Row, measures: Row
) -> None:
    """Keep the ``measures`` of the partition that had this ``revision`` and these ``sizes``.

    ``basis`` holds whatever else they depend on. Both are made of JSON values.
    """
    checksum = sum((number % _MODULUS + 1) * size for number, size in sizes.items())
    packed = zlib.compress(json.dumps([[_FORMAT, revision, checksum, basis], measures]).encode(), 1)
    store.write("measures_write", crawl=crawl, name=name, measures=packed)


def kept_measures(store: Store, crawl: str, name: str, basis: Row) -> tuple[str, Any]:
    """Return a partition's revision, and its kept measures, or None if they are of another state or ``basis``."""
    for row in store.read("measures_read", crawl=crawl, name=name, modulus=_MODULUS):
        stamp, measures = json.loads(zlib.decompress(row["measures"])) if row["measures"] else (None, None)
        return row["revision"], measures if stamp == [_FORMAT, row["revision"], row["checksum"], basis] else None
    return "", None

"""The measures of a partition, kept with it for as long as it and its crawl stay as they were.

The checksums use Neo4j's own node numbers. If a copy of the database has others, the measures are only made again.
"""

from __future__ import annotations

import json
import zlib
from dataclasses import dataclass
from typing import Any

from coterie.store.connection import Row, Store

_FORMAT = 1
_PRIME = 2**31 - 1


def graph_checksum(store: Store, record: Row) -> Row:
    """Return sums that show whether a crawl's nodes, links or weights have changed, by hand or otherwise."""
    return store.read("graph_checksum", crawl=record["name"], weighted=record["weighted"], prime=_PRIME)[0]


@dataclass(frozen=True)
class Kept:
    """What is kept with a partition, and the state that the partition was in when that was read."""

    crawl: str
    partition: str
    revision: str = ""
    checksum: int | None = None
    packed: bytes | None = None

    @classmethod
    def read(cls, store: Store, crawl: str, partition: str) -> Kept:
        """Read it. Nothing is kept with a partition that is just being replaced."""
        for row in store.read("measures_read", crawl=crawl, name=partition, prime=_PRIME):
            return cls(crawl, partition, row["revision"], row["checksum"], row["measures"])
        return cls(crawl, partition)

    def measures(self, basis: Row) -> Any:
        """Return the measures, or None if they are of another state or ``basis``."""
        stamp, measures = json.loads(zlib.decompress(self.packed)) if self.packed else (None, None)
        return measures if stamp == self._stamp(basis) else None

    def replace(self, store: Store, basis: Row, measures: Row) -> None:
        """Keep ``measures``. ``basis`` holds all but the partition that they depend on. Both are JSON values."""
        packed = zlib.compress(json.dumps([self._stamp(basis), measures]).encode(), 1)
        store.write("measures_write", crawl=self.crawl, name=self.partition, measures=packed)

    def _stamp(self, basis: Row) -> list[Any]:
        return [_FORMAT, self.revision, self.checksum, basis]

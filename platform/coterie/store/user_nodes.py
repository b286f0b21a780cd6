"""A user's own nodes in Neo4j, named by a label and an id property."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from neo4j.exceptions import Forbidden

from coterie._util.text import did_you_mean, listed, quoted
from coterie.errors import InputError, NotFoundError, StoreError, UsageError
from coterie.store.connection import Row, Store, statement

PASSWORD_VARIABLE = "COTERIE_SOURCE_PASSWORD"
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,18}")


class OtherStore(Store):
    """A connection to a server that is not Coterie's. No migration is run on it."""

    def _explain(self, error: Exception) -> str:
        said = super()._explain(error).replace("NEO4J_PASSWORD", PASSWORD_VARIABLE)
        return said.replace("NEO4J_USERNAME", "the option username").replace("NEO4J_DATABASE", "the option database")


@dataclass(frozen=True)
class UserNodes:
    """The nodes with ``label``, known by their property ``key`` and linked by ``types`` (by any, if there are none).

    In two-mode data the links lead to the nodes with the label ``other``, which are known by ``other_key``. Of
    the labels that are taken ``together``, a node counts under the first that it has.
    """

    store: Store
    label: str
    key: str
    types: Sequence[str] = ()
    other: str | None = None
    other_key: str | None = None
    together: Sequence[str] = ()

    def turned(self) -> UserNodes:
        """Return the other side of two-mode data."""
        label, key = self.other or self.label, self.other_key or self.key
        return replace(self, label=label, key=key, other=self.label, other_key=self.key)

    def check(self, option: str = "id_property") -> None:
        """Refuse a label or id property that the store does not have, and offer those that it has."""
        require_name(self.store, "label", self.label)
        keys = [row["name"] for row in self.read("user/sample")]
        if self.key not in keys and not self.read("user/ids", linked=True, skip=0, limit=1):
            raise NotFoundError(
                f"No {quoted(self.label)} node has the property {quoted(self.key)}.{did_you_mean(self.key, keys)} "
                f"Name the one that identifies them (option {option}): {listed(keys) or 'they have none'}."
            )

    def missing_index(self) -> str | None:
        """Return the statement that would index the ids, if they have no index and the user may see that."""
        try:
            if self.store.read("user/index", label=self.label, key=self.key):
                return None
        except StoreError as error:
            if isinstance(error.__cause__, Forbidden):
                return None
            raise
        return f"CREATE INDEX FOR (n:{identifier(self.label)}) ON (n.{identifier(self.key)})"

    def ids(self) -> Iterator[str]:
        """Yield the ids, those of linked nodes first, reading only as far as they are asked for."""
        for linked in (True, False):
            skip, limit = 0, 16
            while rows := self.read("user/ids", linked=linked, skip=skip, limit=limit):
                yield from (id_text(row["id"]) for row in rows)
                skip, limit = skip + limit, limit * 8

    def by_id(self, name: str, ids: Iterable[str], /, target: str = "", **parameters: Any) -> dict[str, Row]:
        """Run a statement for some ids, and return its row for each that exists. An id must name one node."""
        wanted, found = set(ids), dict[str, Row]()
        for row in self.read(name, target, keys=keys_of(sorted(wanted)), **parameters):
            node = id_text(row["id"])
            if node in found:
                raise InputError(
                    f"Several {quoted(self.label)} nodes have {quoted(self.key)} = {quoted(node)}. Name a property "
                    "that identifies them (option id_property)."
                )
            found[node] = row
        return found

    def read(self, name: str, /, target: str = "", **parameters: Any) -> list[Row]:
        """Run a statement that reads. ``target`` is the property that it calls ``__PROPERTY__``."""
        text = self.text(name, target)
        with self.store.session() as session:
            return session.execute_read(lambda tx: [dict(record) for record in tx.run(text, parameters)])

    def set_values(self, target: str, values: Mapping[str, Any], overwrite: bool) -> int:
        """Set the property ``target`` of the given nodes in one transaction, and return how many were set."""
        text = self.text("user/write", target)
        parameters = {"keys": keys_of(values), "values": dict(values), "overwrite": overwrite}
        with self.store.session(write=True) as session:
            return int(session.execute_write(lambda tx: tx.run(text, parameters).value()[0]))

    def text(self, name: str, target: str = "") -> str:
        """Return a statement with the user's names in it."""
        names = {
            "LABEL": self._only(self.label),
            "ID": identifier(self.key),
            "OTHER": self._only(self.other or self.label),
            "OTHER_ID": identifier(self.other_key or self.key),
            "TYPES": ":" * bool(self.types) + "|".join(map(identifier, self.types)),
            "PROPERTY": identifier(target) if target else "",
        }
        return re.sub(r"__(LABEL|ID|OTHER|OTHER_ID|TYPES|PROPERTY)__", lambda found: names[found[1]], statement(name))

    def _only(self, label: str) -> str:
        earlier = self.together[: self.together.index(label)] if label in self.together else ()
        return "&!".join(map(identifier, [label, *earlier]))


def identifier(name: str) -> str:
    r"""Quote a name for Cypher. A backslash is escaped too, as Cypher reads ``\u0060`` as a backtick.

    >>> print(identifier("a`b"), identifier(r"a\u0060b"))
    `a``b` `a\u005Cu0060b`
    """
    if not name or "\0" in name:
        raise UsageError(f"{quoted(name)} cannot be the name of a label, relationship type or property.")
    return "`" + name.replace("\\", r"\u005C").replace("`", "``") + "`"


def stored_names(store: Store, kind: str) -> list[str]:
    """Return the store's names of one ``kind``: label, relationship type or property."""
    statements = {"label": "user/labels", "relationship type": "user/types", "property": "user/keys"}
    return [row["name"] for row in store.read(statements[kind])]


def require_name(store: Store, kind: str, name: str) -> None:
    """Refuse a name that the store does not have. Cypher itself would match nothing, in silence."""
    names = stored_names(store, kind)
    if name not in names:
        offer = did_you_mean(name, names) or f" It has: {listed(names, 20) or 'none'}."
        raise NotFoundError(f"Neo4j at {store.address.uri} has no {kind} {quoted(name)}.{offer}")


def keys_of(ids: Iterable[str]) -> list[str | int]:
    """Return the stored values that the ids may stand for.

    >>> keys_of(["7", "007"])
    ['7', 7, '007']
    """
    keys: list[str | int] = []
    for node in ids:
        keys += [node, int(node)] if _WHOLE.fullmatch(node) and -(2**63) <= int(node) < 2**63 else [node]
    return keys


def id_text(value: Any) -> str:
    """Return a stored id as text."""
    if type(value) not in (str, int):
        raise InputError(
            f"The id {quoted(value)} is a {type(value).__name__}, but ids must be text or whole numbers. Name another "
            "property (option id_property), or have the query return one."
        )
    return str(value)

"""Turn ``neo4j:LABEL``, a py2neo Graph and their options into a connection and a set of nodes."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from coterie._util.options import bind, require_choice
from coterie._util.text import listed, quoted
from coterie.columns.sides import side_called
from coterie.errors import InputError, UsageError
from coterie.services.connecting import external_address, open_store
from coterie.services.opening.inputs import Input
from coterie.sources.base import DIRECTIONS
from coterie.store.connection import Address, Row, Store
from coterie.store.user_links import PatternLinks, SharedLinks, SidedLinks
from coterie.store.user_nodes import PASSWORD_VARIABLE, OtherStore, UserNodes, require_name, stored_names

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Spec:
    """The options of a ``neo4j:`` source. None of them is secret, as a crawl stores them."""

    changeable_options: ClassVar[frozenset[str]] = frozenset({"uri", "username"})
    """These only say how to reach the data, so a resumed crawl may change them."""
    fixed_options: ClassVar[frozenset[str]] = frozenset(
        {"label", "id_property", "relationships", "weight", "query", "direction", "directed", "weighted", "attributes"}
        | {"two_mode", "project", "other_label", "other_id_property", "database"}
    )

    label: str | None = None
    id_property: str = "id"
    relationships: str | Sequence[str] = ()
    weight: str | None = None
    query: str | None = None
    direction: str = "both"
    directed: bool | None = None
    weighted: bool = True
    attributes: bool = True
    two_mode: bool | None = None
    project: str | int | None = None
    other_label: str | None = None
    other_id_property: str | None = None
    uri: str | None = None
    username: str | None = None
    database: str | None = None

    def __post_init__(self) -> None:
        require_choice("direction", self.direction, DIRECTIONS)
        if self.query and (self.relationships or self.weight or self.direction != "both"):
            raise UsageError("The query decides the links. Leave out relationships, weight and direction.")
        if self.query and self.wants_sides:
            raise UsageError("The query decides the links. Leave out --two-mode and --project.")
        if self.project is not None and (self.weight or self.directed or self.direction != "both"):
            raise UsageError("A projection is undirected and counts shared neighbours. Leave out weight and direction.")
        if self.project is not None and self.two_mode is False:
            raise UsageError("Only two-mode data can be projected. Drop --project or --one-mode.")
        if (self.other_label or self.other_id_property) and not self.wants_sides:
            raise UsageError("The options other_label and other_id_property need --two-mode or --project.")

    @property
    def wants_sides(self) -> bool:
        """Whether the links lead to nodes of another label."""
        return bool(self.two_mode) or self.project is not None


def parse(source: Input, options: Mapping[str, Any]) -> Spec:
    """Return the spec of ``neo4j:LABEL``, ``neo4j://HOST`` or a py2neo Graph, refusing a password anywhere in it."""
    argument = source.argument
    is_uri = bool(re.match(r"(\w+(\+\w+)?:)?//", argument))
    named = {"uri": source.value if argument[0] == "/" else argument} if is_uri else {"label": argument or None}
    given = named | {name: value for name, value in options.items() if value is not None}
    if "password" in given or any(re.search("[@?#;]", str(found.get("uri", ""))) for found in (named, given)):
        raise UsageError(
            f"A source and its options are stored, so they cannot hold a login. Put the password in "
            f"{PASSWORD_VARIABLE}, the user in the option username, and only scheme, host and port in the URI."
        )
    return Spec(**bind(Spec, given, "source 'neo4j'"))


@contextmanager
def connection(source: Input, spec: Spec, store: Store | None) -> Iterator[Store]:
    """Yield the server that holds the user's graph. Coterie's own password is never sent to another one."""
    if not source.word:
        address = _py2neo_address(source.value)
    elif store is None and not spec.uri:
        with open_store(Store, external_address(), migrate=False) as own, connection(source, spec, own) as found:
            yield found
        return
    elif (
        store is not None and spec.uri in (None, store.address.uri) and spec.username in (None, store.address.username)
    ):
        if spec.database in (None, store.address.database):
            yield store
            return
        address = replace(store.address, database=spec.database)
    else:
        uri = spec.uri or (store.address.uri if store else "")
        address = Address(uri, spec.username or "neo4j", os.environ.get(PASSWORD_VARIABLE) or None, spec.database)
    with OtherStore(address) as other:
        # Unlike a managed read, this is not retried, so that a wrong address fails at once.
        list(other.stream("server/version"))
        yield other


def nodes_of(store: Store, spec: Spec) -> UserNodes:
    """Return the nodes that ``spec`` names, once its names are known to exist. Warns if the ids have no index."""
    if not spec.label:
        labels = [label for label in stored_names(store, "label") if not label.startswith("Crawl")]
        raise UsageError(f"Name the nodes' label, as in neo4j:Person. The store has: {listed(labels) or 'none'}.")
    types = spec.relationships
    if isinstance(types, str):
        whole = types in stored_names(store, "relationship type")
        types = [types] if whole else [name.strip() for name in re.split("[,|]", types)]
    for name in types:
        require_name(store, "relationship type", name)
    nodes = UserNodes(store, spec.label, spec.id_property, tuple(types))
    nodes.check()
    _advise_index(nodes)
    return nodes


def links_of(nodes: UserNodes, spec: Spec) -> PatternLinks | SharedLinks | SidedLinks:
    """Return the reader of the links that ``spec`` asks for. Refuses relationships that all leave the label."""
    if not spec.wants_sides:
        if spec.two_mode is None and not spec.query and not nodes.read("user/linked"):
            for found in _other_labels(nodes)[:1]:
                raise InputError(
                    f"{listed(found['types'], 5)} links {quoted(nodes.label)} nodes to {quoted(found['label'])} nodes "
                    "and never to each other, so there would be no edges. Say --two-mode to keep both kinds of node, "
                    f"or --project {nodes.label} to link those that share one."
                )
        return PatternLinks(nodes, spec.weight, spec.attributes)
    other = _other_label(nodes, spec)
    nodes = replace(nodes, other=other, other_key=spec.other_id_property)
    if spec.project is not None and side_called(spec.project, (nodes.label, other)) == nodes.label:
        return SharedLinks(nodes, spec.attributes)
    nodes.turned().check("other_id_property")
    _advise_index(nodes.turned())
    if spec.project is not None:
        # The ids keep their label, so that write-back cannot take them for those of the source's label.
        return SidedLinks([SharedLinks(nodes.turned(), spec.attributes)])
    return SidedLinks([PatternLinks(side, spec.weight, spec.attributes) for side in (nodes, nodes.turned())])


def _other_label(nodes: UserNodes, spec: Spec) -> str:
    if spec.other_label is not None:
        require_name(nodes.store, "label", spec.other_label)
    labels = [spec.other_label] if spec.other_label else [row["label"] for row in _other_labels(nodes)]
    labels = [label for label in labels if label == spec.project] or labels
    if not labels or labels == [nodes.label]:
        raise InputError(f"No link leads from {quoted(nodes.label)} to another label. Drop --two-mode and --project.")
    if len(labels) > 1:
        raise InputError(
            f"The links of {quoted(nodes.label)} lead to several labels: {listed(labels)}. Name one with the option "
            "other_label, or choose the relationships."
        )
    return labels[0]


def _other_labels(nodes: UserNodes) -> list[Row]:
    return [row for row in nodes.read("user/other_labels") if not row["label"].startswith("Crawl")]


def _advise_index(nodes: UserNodes) -> None:
    if advice := nodes.missing_index():
        log.warning("The id property has no index, so each read scans every node of the label. Run: %s", advice)


def _py2neo_address(graph: Any) -> Address:
    """Take the address and login only: py2neo's own escaping is not safe for names."""
    profile = graph.service.profile
    if profile.protocol != "bolt":
        raise UsageError("The py2neo Graph connects over HTTP. Open it with a bolt:// or neo4j:// URI.")
    security = ("+s" if profile.verify else "+ssc") if profile.secure else ""
    host = f"[{profile.host}]" if ":" in profile.host else profile.host
    uri = f"{'neo4j' if profile.routing else 'bolt'}{security}://{host}:{profile.port_number}"
    return Address(uri, profile.user, profile.password, graph.name)

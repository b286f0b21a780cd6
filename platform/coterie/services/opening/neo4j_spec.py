"""Turn ``neo4j:LABEL``, a py2neo Graph and their options into a connection and a set of nodes."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, ClassVar

from coterie._util.options import bind, require_choice
from coterie._util.text import listed, quoted
from coterie.columns.sides import side_called
from coterie.conditions import Condition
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
        | {"two_mode", "project", "other_label", "other_id_property", "database", "edges_where", "min_weight"}
        | {"label_column", "types"}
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
    edges_where: str | None = None
    min_weight: float | None = None
    label_column: str | None = None
    types: bool = True
    uri: str | None = None
    username: str | None = None
    database: str | None = None

    def __post_init__(self) -> None:
        require_choice("direction", self.direction, DIRECTIONS)
        if self.query and (self.relationships or self.weight or self.direction != "both"):
            raise UsageError("The query decides the links. Leave out relationships, weight and direction.")
        if self.edges_where is not None and (self.query or self.project is not None):
            raise UsageError("--edges-where judges relationships, and here a query or a projection makes the links.")
        if self.min_weight is not None and not (self.weighted and (self.weight or self.query or self.project)):
            raise UsageError("--min-weight needs weights. Name their property (--weight).")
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


def nodes_of(store: Store, spec: Spec) -> list[UserNodes]:
    """Return the nodes of each label that ``spec`` names, once its names are known to exist.

    It warns if the ids have no index.
    """
    if not spec.label:
        own = [label for label in stored_names(store, "label") if not label.startswith("Crawl")]
        raise UsageError(f"Name the nodes' label, as in neo4j:Person. The store has: {listed(own) or 'none'}.")
    types = _names(store, "relationship type", spec.relationships)
    labels = _names(store, "label", spec.label)
    keys = [key.strip() for key in re.split("[,|]", spec.id_property)] if len(labels) > 1 else [spec.id_property]
    if len(keys) not in (1, len(labels)):
        raise UsageError(f"Give one id property for all labels, or one for each of: {listed(labels)}.")
    if len(labels) > 1 and (spec.query or spec.project is not None or spec.other_label):
        raise UsageError("Several labels are taken as they are. Name one for a query, a projection or other_label.")
    found = []
    for at, label in enumerate(labels):
        nodes = UserNodes(store, label, keys[at % len(keys)], types, together=labels)
        if len(labels) > 1 and spec.id_property == Spec.id_property:
            nodes = _by_usual_key(nodes)
        nodes.check()
        _advise_index(nodes)
        found.append(nodes)
    return found


def _names(store: Store, kind: str, given: str | Sequence[str]) -> tuple[str, ...]:
    """Return the names in a list such as ``A,B`` or ``A|B``, unless that is one name."""
    if isinstance(given, str):
        given = [given] if given in stored_names(store, kind) else [name.strip() for name in re.split("[,|]", given)]
    for name in given:
        require_name(store, kind, name)
    return tuple(dict.fromkeys(given))


def _by_usual_key(nodes: UserNodes) -> UserNodes:
    """People mostly go by their name and films by their title, where they have no id."""
    keys = [row["name"] for row in nodes.read("user/sample")]
    key = next((key for key in ("id", "name", "title") if key in keys), nodes.key)
    if key != nodes.key:
        log.info("The %s nodes go by %s, as they have no 'id'.", quoted(nodes.label), quoted(key))
    return replace(nodes, key=key)


def by_prefix(links: PatternLinks | SharedLinks | SidedLinks) -> dict[str, UserNodes]:
    """Return the nodes that a reader of links knows, by what their ids start with."""
    if isinstance(links, SidedLinks):
        return {f"{side.nodes.label}:": side.nodes for side in links.sides}
    return {"": links.nodes}


def links_of(labelled: Sequence[UserNodes], spec: Spec) -> PatternLinks | SharedLinks | SidedLinks:
    """Return the reader of the links that ``spec`` asks for. Refuses relationships that all leave the label."""
    nodes = labelled[0]
    condition = None if spec.edges_where is None else Condition(spec.edges_where)
    for name in sorted(condition.names if condition else ()):
        require_name(nodes.store, "property", name)
    following = partial(PatternLinks, weight=spec.weight, attributes=spec.attributes, condition=condition)
    if len(labelled) > 1:
        pairs = product(labelled, repeat=2)
        return SidedLinks([following(replace(own, other=other.label, other_key=other.key)) for own, other in pairs])
    if not spec.wants_sides:
        if spec.two_mode is None and not spec.query and not nodes.read("user/linked"):
            for found in _other_labels(nodes)[:1]:
                raise InputError(
                    f"{listed(found['types'], 5)} links {quoted(nodes.label)} nodes to {quoted(found['label'])} nodes "
                    "and never to each other, so there would be no edges. Say --two-mode to keep both kinds of node, "
                    f"or --project {nodes.label} to link those that share one."
                )
        return following(nodes)
    other = _other_label(nodes, spec)
    nodes = replace(nodes, other=other, other_key=spec.other_id_property)
    if spec.project is not None and side_called(spec.project, (nodes.label, other)) == nodes.label:
        return SharedLinks(nodes, spec.attributes)
    nodes.turned().check("other_id_property")
    _advise_index(nodes.turned())
    if spec.project is not None:
        # The ids keep their label, as they are not those of the source's own.
        return SidedLinks([SharedLinks(nodes.turned(), spec.attributes)])
    return SidedLinks([following(side) for side in (nodes, nodes.turned())])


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

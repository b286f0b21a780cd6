"""Turn ``neo4j:LABEL``, a py2neo Graph and their options into a connection and a set of nodes."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from coterie._util.options import bind, require_choice
from coterie._util.text import listed
from coterie.errors import UsageError
from coterie.services.connecting import external_address, open_store
from coterie.services.opening.inputs import Input
from coterie.sources.base import DIRECTIONS
from coterie.store.connection import Address, Store
from coterie.store.user_nodes import PASSWORD_VARIABLE, OtherStore, UserNodes, require_name, stored_names

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Spec:
    """The options of a ``neo4j:`` source. None of them is secret, as a crawl stores them."""

    label: str | None = None
    id_property: str = "id"
    relationships: str | Sequence[str] = ()
    weight: str | None = None
    query: str | None = None
    direction: str = "both"
    directed: bool | None = None
    weighted: bool = True
    attributes: bool = True
    uri: str | None = None
    username: str | None = None
    database: str | None = None

    def __post_init__(self) -> None:
        require_choice("direction", self.direction, DIRECTIONS)
        if self.query and (self.relationships or self.weight or self.direction != "both"):
            raise UsageError("The query decides the links. Leave out relationships, weight and direction.")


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
        list(other.stream("server_version"))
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
    if advice := nodes.missing_index():
        log.warning("The id property has no index, so each read scans every node of the label. Run: %s", advice)
    return nodes


def _py2neo_address(graph: Any) -> Address:
    """Take the address and login only: py2neo's own escaping is not safe for names."""
    profile = graph.service.profile
    if profile.protocol != "bolt":
        raise UsageError("The py2neo Graph connects over HTTP. Open it with a bolt:// or neo4j:// URI.")
    security = ("+s" if profile.verify else "+ssc") if profile.secure else ""
    host = f"[{profile.host}]" if ":" in profile.host else profile.host
    uri = f"{'neo4j' if profile.routing else 'bolt'}{security}://{host}:{profile.port_number}"
    return Address(uri, profile.user, profile.password, graph.name)

"""Open an input as a Source, which a crawl asks node by node."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coterie._util.options import accepted, bind, suggesting
from coterie._util.text import did_you_mean, listed
from coterie.convert import as_graph, from_pandas
from coterie.errors import InputError
from coterie.formats import read_graph
from coterie.formats.tables.costs import read_costs
from coterie.services.opening import graphs
from coterie.services.opening.inputs import PREFIXES, Input, Kind, absolute_path, classify
from coterie.sources import SOURCES, Source
from coterie.sources.function import FunctionSource
from coterie.sources.memory import GraphSource
from coterie.sources.settings import read_toml

if TYPE_CHECKING:
    from coterie.store.connection import Store

log = logging.getLogger(__name__)


def wants_anonymity(options: Mapping[str, Any]) -> bool:
    """Say whether the options ask for ids to be hashed."""

    def switch(*, anonymize: bool = False) -> None: ...

    return bool(bind(switch, {"anonymize": options.get("anonymize")}, "source").get("anonymize"))


def open_source(source: Any, options: Mapping[str, Any], store: Store | None = None) -> Source:
    """Open a Source, a function, a graph, a file's path or a text such as ``example:karate``.

    Every source takes the options ``anonymize`` and ``cluster``, the address of a dask scheduler. A registered one
    takes ``config``, a TOML file of further options.
    """
    given, key = classify(source), None
    if wants_anonymity(options):
        from coterie.sources.keys import load_key

        key = load_key()
    own = {name: value for name, value in options.items() if name not in ("anonymize", "cluster")}
    is_file = given.kind is Kind.FILE and os.path.exists(given.text.partition("\n")[0])
    with _withholding_contents() if key is not None and is_file else nullcontext():
        opened = _open(given, own, store)
    if options.get("cluster"):
        from coterie.services.cluster.fetching import spread_requests

        spread_requests(opened, options["cluster"])
    if key is None:
        return opened
    from coterie.sources.anonymous import Anonymous

    return Anonymous(opened, key)


@contextmanager
def _withholding_contents() -> Iterator[None]:
    """Withhold what a file's reader says, as its notes and errors quote the file."""

    def unless_a_note(record: logging.LogRecord) -> bool:
        return record.levelno > logging.INFO

    graphs.log.addFilter(unless_a_note)
    try:
        yield
    except InputError:
        raise InputError(
            "The file cannot be read as a graph. The reason may quote it: to see that, try without --anonymize."
        ) from None
    finally:
        graphs.log.removeFilter(unless_a_note)


def _open(given: Input, options: dict[str, Any], store: Store | None) -> Source:
    source: Source
    match given.kind:
        case Kind.SOURCE:
            bind(lambda: None, options, "source object")
            source = given.value
            source.meter.reset()
        case Kind.FUNCTION:
            source = FunctionSource(given.value, store is not None, **bind(FunctionSource, options, "function source"))
        case Kind.REGISTERED:
            source = _registered(given, options)
        case Kind.NEO4J:
            from coterie.services.opening.neo4j_source import Neo4jSource

            source = Neo4jSource(given, options, store)
        case Kind.FILE if _is_bare_word(given.value):
            kinds = [*SOURCES.names(), *PREFIXES]
            hint = did_you_mean(given.value.partition(":")[0], kinds)
            raise InputError(
                f"{given.value!r} is neither a file nor a kind of source.{hint} The kinds are: {listed(kinds)}."
            )
        case _:
            source = _served_graph(given, options, store)
    return source


def _is_bare_word(path: Any) -> bool:
    return isinstance(path, str) and not {*"./\\"} & {*path} and not os.path.exists(path)


def _registered(given: Input, options: dict[str, Any]) -> Source:
    factory = SOURCES.get(given.word)
    if "config" not in accepted(factory):
        options = configured(given, options) | {key: value for key, value in options.items() if value is not None}
        options.pop("config", None)
    return factory(given.argument, **bind(factory, options, f"source {given.word!r}"))


def _served_graph(given: Input, options: Mapping[str, Any], store: Store | None) -> Source:
    serving = {name: value for name, value in options.items() if name in accepted(GraphSource)}
    reading = {name: value for name, value in options.items() if name == "weighted" or name not in serving}
    with suggesting(accepted(GraphSource)):
        graph = graphs.open_graph(given, reading, store)
    if not len(graph):
        raise InputError("The graph has no nodes, so there is nothing to crawl.")
    if not graph.directed and serving.get("direction", "both") != "both":
        log.warning("The graph is undirected, so the direction has no effect. Say --directed if its edges are arcs.")
    if isinstance(costs := serving.get("costs"), str | os.PathLike) and os.path.isfile(costs):
        serving["costs"] = read_costs(costs, graph)
    return GraphSource(graph, **bind(GraphSource, serving, "graph source"))


def option_owners(given: Input) -> list[Callable[..., Any]]:
    """Return the callables whose keyword-only parameters are the options of a source."""
    match given.kind:
        case Kind.SOURCE:
            return []
        case Kind.FUNCTION:
            return [FunctionSource]
        case Kind.REGISTERED:
            return [SOURCES.get(given.word)]
        case Kind.NEO4J:
            from coterie.services.opening.neo4j_spec import Spec

            return [Spec]
        case Kind.FILE:
            return [GraphSource, read_graph]
        case Kind.FRAME:
            return [GraphSource, from_pandas]
    return [GraphSource, as_graph, graphs.shaped]


def configured(given: Input, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options in the file that the option ``config`` names, for a source that leaves the reading to us."""
    if given.kind is not Kind.REGISTERED or not (path := chosen.get("config")):
        return {}
    factory = SOURCES.get(given.word)
    return {} if "config" in accepted(factory) else _read_options(path, factory)


def _read_options(path: str, factory: Callable[..., Source]) -> dict[str, Any]:
    options = {}
    for key, value in read_toml(path).items():
        name = key.replace("-", "_")
        takes = accepted(factory).get(name)
        if isinstance(value, dict) or (isinstance(value, list) and takes and "Sequence" not in str(takes.annotation)):
            raise InputError(f"In {path}, {key} must be a single value. Write options as plain `name = value` lines.")
        # Single values go on as text, which is checked against the option's type.
        options[name] = value if isinstance(value, list) else str(value)
    if "cache" in options:
        options["cache"] = str(Path(absolute_path(path)).parent / Path(str(options["cache"])).expanduser())
    return options

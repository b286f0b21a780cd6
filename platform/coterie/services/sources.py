"""Open whatever a user names as a source."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coterie.errors import InputError, did_you_mean, listed
from coterie.options import accepted, bind
from coterie.services import graph_sources
from coterie.sources import SOURCES, Source
from coterie.sources.settings import read_toml

if TYPE_CHECKING:
    from coterie.store.connection import Store

IN_MEMORY = "<in memory>"
_PATH_OPTIONS = ("cache", "config")
_PATH_OR_WORD_OPTIONS = ("costs", "nodes")


def describe(source: Any) -> str:
    """Return the text under which ``source`` is stored, and from which a resumed crawl opens it again."""
    if not isinstance(source, str | os.PathLike):
        return IN_MEMORY
    if kind_of(source) == "api":
        return f"api:{_absolute(str(source).partition(':')[2])}"
    return str(source) if kind_of(source) else os.path.abspath(Path(source).expanduser())


def lasting(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return options that mean the same in any working folder."""

    def is_path(name: str, value: Any) -> bool:
        if not value or not isinstance(value, str | os.PathLike):
            return False
        return name in _PATH_OPTIONS or (name in _PATH_OR_WORD_OPTIONS and os.path.isfile(value))

    return {name: _absolute(value) if is_path(name, value) else value for name, value in options.items()}


def wants_anonymity(options: Mapping[str, Any]) -> bool:
    """Say whether the options ask for ids to be hashed."""

    def switch(*, anonymize: bool = False) -> None: ...

    return bool(bind(switch, {"anonymize": options.get("anonymize")}, "source").get("anonymize"))


def open_source(source: Any, options: Mapping[str, Any], store: Store | None = None) -> Source:
    """Open a Source, a graph, a file's path or a text such as ``example:karate``.

    Every source takes the options ``anonymize`` and ``cluster``, the address of a dask scheduler. A registered one
    takes ``config``, a TOML file of further options.
    """
    from coterie.sources.keys import load_key

    key = load_key() if wants_anonymity(options) else None
    own = {name: value for name, value in options.items() if name not in ("anonymize", "cluster")}
    is_file = not kind_of(source) and isinstance(source, str | os.PathLike) and os.path.exists(_absolute(source))
    with _unquoted() if key is not None and is_file else nullcontext():
        opened = _open(source, own, store)
    if options.get("cluster"):
        from coterie.services.cluster.fetching import spread_requests

        spread_requests(opened, options["cluster"])
    if key is None:
        return opened
    from coterie.sources.anonymous import Anonymous

    return Anonymous(opened, key)


@contextmanager
def _unquoted() -> Iterator[None]:
    """Withhold what a file's reader says, as its notes and errors quote the file."""

    def unless_a_note(record: logging.LogRecord) -> bool:
        return record.levelno > logging.INFO

    graph_sources.log.addFilter(unless_a_note)
    try:
        yield
    except InputError:
        raise InputError(
            "The file cannot be read as a graph. The reason may quote it: to see that, try without --anonymize."
        ) from None
    finally:
        graph_sources.log.removeFilter(unless_a_note)


def _open(source: Any, options: dict[str, Any], store: Store | None) -> Source:
    if isinstance(source, Source):
        bind(lambda: None, options, "source object")
        return source
    kind = kind_of(source)
    if kind and kind not in graph_sources.PREFIXES:
        factory = SOURCES.get(kind)
        if "config" not in accepted(factory) and (config := options.pop("config", None)):
            options = _configured(config, factory) | {key: value for key, value in options.items() if value is not None}
        return factory(source.partition(":")[2], **bind(factory, options, f"source {kind!r}"))
    if not kind and isinstance(source, str) and not {*"./\\"} & {*source} and not os.path.exists(source):
        kinds = [*SOURCES.names(), *graph_sources.PREFIXES]
        hint = did_you_mean(source.partition(":")[0], kinds)
        raise InputError(f"{source!r} is neither a file nor a kind of source.{hint} The kinds are: {listed(kinds)}.")
    return graph_sources.open_graph_source(source, options, store)


def _configured(path: str, factory: Callable[..., Source]) -> dict[str, Any]:
    options = {}
    for key, value in read_toml(path).items():
        name = key.replace("-", "_")
        takes = accepted(factory).get(name)
        if isinstance(value, dict) or (isinstance(value, list) and takes and "Sequence" not in str(takes.annotation)):
            raise InputError(f"In {path}, {key} must be a single value. Write options as plain `name = value` lines.")
        # Single values go on as text, which is checked against the option's type.
        options[name] = value if isinstance(value, list) else str(value)
    if "cache" in options:
        options["cache"] = str(Path(_absolute(path)).parent / Path(str(options["cache"])).expanduser())
    return options


def _absolute(path: str | os.PathLike[str]) -> str:
    return str(Path(path).expanduser().absolute())


def kind_of(source: Any) -> str | None:
    """Return the word that names a source's kind, or None for a file or an object."""
    word = source.partition(":")[0] if isinstance(source, str) else ""
    return word if word in graph_sources.PREFIXES or (word.isidentifier() and word in SOURCES) else None

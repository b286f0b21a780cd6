"""The nodes that a user names: one by one, in a file with one a line, or as a library of works."""

from __future__ import annotations

import logging
import os
from collections.abc import Sequence
from typing import Any

from coterie._util.text import counted, quoted
from coterie.errors import InputError, NotFoundError
from coterie.formats import Document
from coterie.formats.base import format_of
from coterie.formats.foreign import Foreign
from coterie.nodes import node_list
from coterie.sources import Source
from coterie.sources.meter import CrawlStopped

log = logging.getLogger(__name__)


class _Listed(str):
    """A work of a library, by its DOI or else its title. A source may lack it."""

    name: str

    @classmethod
    def of(cls, doi: str, title: str) -> _Listed:
        work = cls(doi or title)
        work.name = title or doi
        return work


def listed_nodes(given: Any) -> list[Any]:
    """Return the nodes given. A path, alone or among them, is a file with one id a line, or an export of papers."""
    nodes: list[Any] = []
    for each in node_list(given):
        nodes += _read(Document(each)) if isinstance(each, os.PathLike) else [each]
    return nodes


def ids_in(source: Source, nodes: Sequence[Any]) -> list[str]:
    """Return the source's text for each of ``listed_nodes``. Works that it does not have are listed and left out."""
    works = [node for node in nodes if isinstance(node, _Listed)]
    if not works:
        return [source.id_of(node) for node in nodes]
    try:
        found = source.find_works([str(work) for work in works])
    except CrawlStopped as stop:
        raise InputError(f"The library's works could not be looked up, as {stop}.") from None
    missing = [work for work in works if work not in found]
    if missing and source.disguise is None:
        lines = "".join(f"\n  {quoted(work.name, 100)}" + f" ({work})" * (work != work.name) for work in missing)
        log.warning("Of %s, these %d were not found:%s", counted(len(works), "work"), len(missing), lines)
    elif missing:
        log.warning("Of %s, %d were not found.", counted(len(works), "work"), len(missing))
    if not found:
        raise NotFoundError("The source has none of the library's works. Check that they have DOIs or whole titles.")
    ids = (found.get(node) if isinstance(node, _Listed) else source.id_of(node) for node in nodes)
    return list(dict.fromkeys(node for node in ids if node is not None))


def _read(document: Document) -> list[str]:
    try:
        read_works = format_of(document).works
    except Foreign:
        read_works = None  # A list of ids can look like anything.
    if read_works is None:
        lines = (line.strip() for line in document.text.splitlines() if not line.startswith("#"))
        nodes = [line for line in lines if line]
        if nodes and nodes[0].startswith("Account address,"):  # Mastodon's export of the accounts that one follows.
            nodes = [line.partition(",")[0] for line in nodes[1:]]
    else:
        nodes = [_Listed.of(work.doi, work.title) for work in read_works(document) if work.doi or work.title]
    if not nodes:
        raise InputError(f"{document.path} lists no nodes. Put one id on each line.")
    return nodes

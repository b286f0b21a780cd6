"""Store a whole graph, as a crawl in which every node is visited."""

from __future__ import annotations

from itertools import islice
from typing import Any

from coterie import __version__, progress
from coterie._util.text import quoted
from coterie.crawling.history import IMPORT
from coterie.errors import InputError
from coterie.graph import Graph
from coterie.services.catalog import show
from coterie.services.opening.graphs import open_graph, require_storable
from coterie.services.opening.inputs import classify, with_absolute_paths
from coterie.store import crawls
from coterie.store.batches import Batch, BatchWriter
from coterie.store.connection import Row, Store
from coterie.store.imports import import_batches


def import_graph(store: Store, source: Any, name: str, **options: Any) -> Row:
    """Store all of ``source`` under ``name``, and return the crawl's record. ``options`` go to the file reader.

    The source is read and checked before anything is written. ``resume`` finishes an import that was interrupted.
    """
    options = {key: value for key, value in options.items() if value is not None}
    crawls.require_free(store, name)
    given = classify(source)
    graph = open_graph(given, options, store)
    return store_graph(store, graph, name, given.text, {"source_options": with_absolute_paths(options)})


def store_graph(store: Store, graph: Graph, name: str, source: str, parameters: Row) -> Row:
    """Store ``graph`` under ``name``, noting where it came from, and return the crawl's record."""
    crawls.require_free(store, name)
    require_storable(graph)
    properties = {
        "source": source,
        "strategy": IMPORT,
        "parameters": parameters,
        "directed": graph.directed,
        "weighted": graph.weighted,
        "fingerprint": graph.fingerprint,
        "version": __version__,
    }
    with crawls.created(store, name, properties) as writer:
        _write(graph, BatchWriter(store, name, writer))
    return show(store, name)


def resume_import(store: Store, record: Row, source: Any) -> Row:
    """Write the batches that an interrupted import lacks."""
    if record["status"] != "finished":
        finish_graph(store, record, open_graph(source, record["parameters"]["source_options"], store))
    return show(store, record["name"])


def finish_graph(store: Store, record: Row, graph: Graph) -> None:
    """Write what is missing of ``graph``, which must be the one whose storing was interrupted."""
    name = record["name"]
    require_unchanged(record, graph)
    with crawls.claimed(store, name) as writer:
        _write(graph, BatchWriter(store, name, writer, crawls.get_crawl(store, name)["batches"]))


def require_unchanged(record: Row, graph: Graph) -> None:
    """Refuse a graph other than the one that an import began with."""
    if graph.fingerprint != record["fingerprint"]:
        name = quoted(record["name"])
        raise InputError(f"The source has changed since {name} began. Delete the crawl and import again.")


def _write(graph: Graph, writer: BatchWriter) -> None:
    with progress.task("Importing", len(graph)) as update:
        for batch in islice(import_batches(graph), writer.number, None):
            writer.write(batch)
            update(batch.totals["visited"], f"edges {batch.totals['edges']:,}")
    ending = {"status": "finished", "stop_reason": "imported", "stop_message": "the whole graph was imported"}
    writer.write(Batch(totals=ending))

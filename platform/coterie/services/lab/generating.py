"""Generate a network into a file, into Neo4j, or both."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import pandas as pd

from coterie._util.files import require_writable
from coterie.analysis.measures import modularity, p_in
from coterie.errors import UsageError
from coterie.formats import write_graph
from coterie.formats.writing import writable
from coterie.lab import generators
from coterie.services.catalog import show
from coterie.services.exchange.importing import finish_graph, store_graph
from coterie.services.lab.files import groups_path, write_csv
from coterie.store.connection import Row, Store
from coterie.store.crawls import require_free
from coterie.store.partitions import save_partition

TRUTH = "truth"
"""The name of the stored partition that holds a generated network's groups."""


def generate(
    store: Store | None,
    model: str,
    name: str | None = None,
    *,
    output: str | os.PathLike[str] | None = None,
    random_seed: int = 0,
    **options: Any,
) -> Row:
    """Generate a network of ``model``, store it under ``name``, write it to ``output``, and say what was made.

    Its true groups become the partition ``truth``, and the table ``NAME.groups.csv`` beside ``NAME.gml``.
    """
    if name is None and output is None:
        raise UsageError("Say where the network goes: into a file (--output), into Neo4j (--name), or both.")
    if name is not None:
        if store is None:
            raise UsageError("A name needs a database to store the network in. Use coterie.connect().generate.")
        require_free(store, name)
    if output is not None:
        writable(output)
        require_writable(output)
    options = {key: value for key, value in options.items() if value is not None}
    graph, truth = generators.generate(model, random_seed=random_seed, **options)
    files: list[Path] = []
    if output is not None:
        files = write_graph(graph, output)
        # The groups of an earlier network of this name must not pass for the new one's.
        if truth or groups_path(output).exists():
            pairs = [(node, number) for number, members in truth.communities().items() for node in members]
            files.append(write_csv(pd.DataFrame(pairs, columns=["id", "group"]), groups_path(output)))
    if name is not None and store is not None:
        parameters = {"model": model, "random_seed": random_seed, **options}
        store_graph(store, graph, name, f"model:{model}", parameters)
        if truth:
            save_partition(store, name, TRUTH, truth, "generate", parameters)
    made = {"model": model, "random_seed": random_seed, "nodes": len(graph), "edges": graph.edge_count}
    complete = len(truth) == len(graph) and truth.shares is None
    return made | {
        "directed": graph.directed,
        "groups": truth.count,
        "p_in": p_in(graph, truth) if complete else None,
        "modularity": modularity(graph, truth) if complete else None,
        "name": name,
        "partition": TRUTH if truth and name is not None else None,
        "files": [str(file) for file in files],
    }


def resume_generate(store: Store, record: Row) -> Row:
    """Finish storing a generated network and its groups, by making it again from its random seed."""
    graph, truth = generators.generate(**record["parameters"])
    finish_graph(store, record, graph)
    if truth:
        save_partition(store, record["name"], TRUTH, truth, "generate", record["parameters"])
    return show(store, record["name"])

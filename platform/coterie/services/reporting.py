"""Write the report of a stored crawl, an experiment or an evolution."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import coterie
from coterie.atomic import atomic_path
from coterie.errors import InputError, UsageError, listed, quoted
from coterie.graph import Graph
from coterie.options import require_choice
from coterie.partition import Partition
from coterie.services.catalog import show
from coterie.services.lab_files import Place, require_writable
from coterie.store.connection import Row, Store
from coterie.store.graphs import load_graph
from coterie.store.partitions import LIVE, load_partition

if TYPE_CHECKING:
    from coterie.lab.results import Tables
    from coterie.reports.document import Document

_MOST_PARTITIONS = 6


def report(
    store: Store,
    name: str,
    output: Place,
    *,
    partitions: str | Sequence[str] = (),
    figures: Place | None = None,
    figure_format: str = "svg",
) -> Row:
    """Write a crawl's report to ``output``: one HTML page that works offline, or Markdown if it ends with ``.md``.

    The first of ``partitions`` leads; by default they are the live one and then the others. Each chart is also saved
    in the folder ``figures``, if given. The crawl may be running, and is not changed.
    """
    from coterie.reports.crawl import Crawled, crawl_report

    require_report(output, figure_format)
    record, graph = show(store, name), load_graph(store, name)
    if not len(graph):
        raise InputError(f"The crawl {quoted(name)} has visited no node, so there is nothing to report. Resume it.")
    found, left_out = _partitions(store, record, graph, [partitions] if isinstance(partitions, str) else partitions)
    visits = list(store.stream("report_visits", crawl=name))[: len(graph)]
    order, labels, scores, degrees = zip(*visits, strict=True)
    names = {node: str(label) for node, label in zip(order, labels, strict=True) if label not in (None, node)}
    batches = store.read("report_growth", crawl=name)
    frontiers, costs = (
        [value for b in batches for value in b[key] or ()][: len(graph)] for key in ("frontiers", "costs")
    )
    document = crawl_report(Crawled(record, graph, names, found, order, scores, degrees, frontiers, costs), left_out)
    return _write(document, output, figures, figure_format)


def report_result(
    result: Tables,
    output: Place,
    *,
    making: Mapping[str, Any] | None = None,
    figures: Place | None = None,
    figure_format: str = "svg",
) -> Row:
    """Write the report of what an experiment or ``evolution`` returned. ``making`` lists the settings to show."""
    from coterie.lab.crawlers import Race
    from coterie.lab.detectors import Sweep
    from coterie.lab.papers import Reproduction
    from coterie.reports import experiments
    from coterie.reports.document import cell, without_folder
    from coterie.services.evolution import Evolution

    require_report(output, figure_format)
    given = {key: value for key, value in (making or {}).items() if value is not None and value is not False}
    shown = {
        key.replace("_", " ").capitalize(): listed(
            without_folder(cell(v)) for v in (of if isinstance(of, list) else [of])
        )
        for key, of in given.items()
    }
    shown["Version"] = f"Coterie {coterie.__version__}"
    if isinstance(result, Race):
        document = experiments.race_report(result.tables, shown)
    elif isinstance(result, Sweep):
        document = experiments.sweep_report(result.tables, result.vary, shown)
    elif isinstance(result, Reproduction):
        document = experiments.papers_report(result.tables, shown)
    elif isinstance(result, Evolution):
        document = experiments.evolution_report(result.tables, result.densification, shown)
    else:
        raise UsageError(f"Expected the result of an experiment or an evolution, not a {type(result).__name__}.")
    return _write(document, output, figures, figure_format)


def require_report(path: Place | None, figure_format: str = "svg") -> None:
    """Refuse a place that no report can be written to, before the work whose result would be lost."""
    require_choice("The figures' format", figure_format, ("svg", "png"))
    if path is not None:
        if Path(path).suffix.lower() not in (".html", ".htm", ".md"):
            raise UsageError(f"A report is HTML or Markdown, so {quoted(Path(path).name)} must end with .html or .md.")
        require_writable(path)


def _partitions(
    store: Store, record: Row, graph: Graph, wanted: Sequence[str]
) -> tuple[dict[str, Partition], list[str]]:
    if len(set(wanted)) > _MOST_PARTITIONS:
        raise UsageError(f"A report holds up to {_MOST_PARTITIONS} partitions. Name fewer.")
    stored = sorted((row["name"] for row in record["partitions"] if row["members"]), key=lambda name: name != LIVE)
    found, notes = {}, []
    for name in wanted or stored[:_MOST_PARTITIONS]:
        partition = load_partition(store, record["name"], name)
        if any(node in graph for node in partition):
            found[name] = partition
    if others := [name for name in stored if name not in found]:
        notes.append(f"Other stored partitions: {listed(others)}.")
    if not found:
        from coterie.analysis.detectors import detect

        found["leiden (not stored)"] = detect(graph.undirected(), "leiden", random_seed=0)
    return found, notes


def _write(document: Document, output: Place, folder: Place | None, figure_format: str) -> Row:
    from coterie.reports import pages

    target, saved = Path(output).expanduser(), {}
    if folder is not None:
        from coterie.reports.pictures import save_figure

        Path(folder).expanduser().mkdir(parents=True, exist_ok=True)
        for figure in document.figures:
            saved[figure.name] = Path(folder).expanduser() / f"{figure.name}.{figure_format}"
            with atomic_path(saved[figure.name]) as draft:
                save_figure(figure, draft)
    links = {name: quote(Path(os.path.relpath(path, target.parent)).as_posix()) for name, path in saved.items()}
    text = pages.markdown(document, links) if target.suffix.lower() == ".md" else pages.html(document)
    with atomic_path(target) as draft:
        draft.write_text(text, "utf-8", "replace")
    written = {"file": str(target), "bytes": target.stat().st_size, "figures": [str(path) for path in saved.values()]}
    return written | {"findings": list(document.findings), "left_out": list(document.left_out)}

"""Run the lab's experiments on files, stored crawls and generated networks."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from coterie._util.options import accepted, require_choice
from coterie._util.text import listed, quoted
from coterie.analysis.detectors import detect
from coterie.errors import InputError, UsageError
from coterie.formats import read_labels
from coterie.formats.groups.reading import group_attribute, of_attribute
from coterie.graph import Graph
from coterie.lab.crawlers import Race, race
from coterie.lab.detectors import Sweep, sweep
from coterie.lab.generators import generate
from coterie.lab.papers import Reproduction, reproduce, studies
from coterie.services.cluster.connection import executor_at
from coterie.services.lab.datasets import read_data
from coterie.services.lab.files import groups_path
from coterie.services.lab.generating import TRUTH
from coterie.services.opening.graphs import open_graph
from coterie.services.opening.inputs import Input, Kind, classify
from coterie.store.partitions import list_partitions, load_partition

if TYPE_CHECKING:
    from coterie.store.connection import Store

log = logging.getLogger(__name__)


def experiment(store: Store | None, name: str, *arguments: Any, **options: Any) -> Any:
    """Run the experiment ``crawlers``, ``detectors`` or ``papers``. Only a stored crawl needs ``store``.

    All take ``workers``, a dask ``cluster`` or an ``executor`` of your own, and return tidy DataFrames as fields.
    """
    require_choice("The experiment", name, ("crawlers", "detectors", "papers"))
    options = {key: value for key, value in options.items() if value is not None}
    if name == "crawlers":
        return crawlers(store, *arguments, **options)
    return detectors(*arguments, **options) if name == "detectors" else papers(*arguments, **options)


def crawlers(
    store: Store | None,
    source: Any,
    truth: str | os.PathLike[str] | Mapping[Any, Any] | None = None,
    *,
    strategies: str | Iterable[str] | None = None,
    method: str | None = None,
    random_seed: int = 0,
    cluster: str | None = None,
    **options: Any,
) -> Race:
    """Race ``strategies`` on a graph, a file, ``example:NAME``, ``crawl:NAME`` or a generated ``model:NAME``.

    ``truth`` is a mapping, a file of groups, a node attribute or a stored partition. Without it, the groups are those
    that ``method`` detects, those that ``generate`` made, or the one attribute that holds groups. ``options`` go to
    ``coterie.lab.crawlers.race`` if it takes them, and otherwise to the file reader or the model.
    """
    if truth is not None and method is not None:
        raise UsageError("Give the groups (--truth) or a method that detects them (--method), not both.")
    given = {key: value for key, value in {**options, "strategies": strategies}.items() if value is not None}
    racing = {key: given.pop(key) for key in ("strategies", *accepted(race)) if key in given}
    source = classify(source)
    if source.kind is Kind.MODEL:
        graph, made = generate(source.argument, random_seed=random_seed, **given)
        truth = truth or made or None
    else:
        graph = open_graph(source, given, store)
    if method is not None:
        truth = detect(graph, method, random_seed=random_seed)
    elif not isinstance(truth, Mapping):
        truth = _groups(graph, source, truth, store)
    with _with_executor(cluster, racing) as racing:
        return race(graph, truth, random_seed=random_seed, **racing)


def detectors(
    model: str = "girvan-newman",
    methods: str | Iterable[str] | None = None,
    *,
    cluster: str | None = None,
    **options: Any,
) -> Sweep:
    """Measure ``methods`` on graphs of ``model``; see ``coterie.lab.detectors.sweep``."""
    given = {key: value for key, value in {**options, "methods": methods}.items() if value is not None}
    with _with_executor(cluster, given) as given:
        return sweep(model, **given)


def papers(
    data: str | os.PathLike[str] | None = None,
    *,
    papers: str | Iterable[str] | None = None,
    quick: bool = False,
    slow: bool = False,
    cluster: str | None = None,
    **options: Any,
) -> Reproduction:
    """Rerun the published results, with the data sets in the folder ``data``.

    ``papers`` chooses among ``mfc``, ``thesis``, ``dissertation`` and ``netdiscover``. ``quick`` takes fewer runs and
    cases, and ``slow`` adds the longest, such as Spinglass on Enron. ``options`` go to ``lab.papers.reproduce``.
    """
    chosen = studies(papers, quick=quick, slow=slow)
    needs = dict.fromkeys(study.data for study in chosen if study.data)
    with _with_executor(cluster, options) as options:
        return reproduce(chosen, read_data(data, needs), quick=quick, **options)


@contextmanager
def _with_executor(cluster: str | None, options: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield ``options``, with an executor on ``cluster`` if one is named."""
    if not cluster:
        yield options
        return
    with executor_at(cluster) as executor:
        yield {**options, "executor": executor}


def _groups(graph: Graph, source: Input, truth: Any, store: Store | None) -> Mapping[Any, Any]:
    crawl = (store, source.argument) if store is not None and source.kind is Kind.CRAWL else None
    stored = [row["name"] for row in list_partitions(*crawl)] if crawl else []
    if crawl and (truth or TRUTH) in stored:
        return load_partition(*crawl, truth or TRUTH)
    if truth is None and source.kind is Kind.FILE and groups_path(source.value).is_file():
        truth = groups_path(source.value)
    if truth is not None and truth not in graph.attributes and os.path.isfile(os.path.expanduser(truth)):
        log.info("The groups are those of %s.", truth)
        return read_labels(truth)
    try:
        attribute = group_attribute(graph.attributes, None if truth is None else str(truth))
    except InputError:
        cause = "The groups are not known" if truth is None else f"There are no groups called {quoted(truth)}"
        offers = {"a node attribute": graph.attributes, "a partition": stored}
        choices = "".join(f" or {what} ({listed(names)})" for what, names in offers.items() if names)
        raise InputError(f"{cause}. Give --truth a file{choices}, or detect them with --method leiden.") from None
    log.info("The groups are those of the attribute %s.", quoted(attribute))
    return of_attribute(graph.attributes[attribute])

"""A crawl in memory, and its result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field, fields, replace
from datetime import UTC, datetime
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any

from coterie._util.files import Place
from coterie._util.notebook import html_table
from coterie._util.options import checked, forwarded
from coterie.answers import Unavailable
from coterie.by_node import ByNode
from coterie.crawling.advice import Advice
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.errors import UsageError
from coterie.graph import Graph, reporting
from coterie.nodes import ONLY_IDS, OwnNodes
from coterie.partition import Partition
from coterie.seen import FRONTIER
from coterie.sources import Source
from coterie.sources.memory import GraphSource
from coterie.sources.meter import Meter, at_node_limit, exhausted
from coterie.strategies.uniform import estimate_population

if TYPE_CHECKING:
    import pandas as pd

_WORTH_COMPILING = 5000


@dataclass(frozen=True, repr=False)
class Run(ByNode[int]):
    """What a crawl in memory found.

    Its lists hold ids, which are strings. ``in`` and ``run[node]``, which gives the place in the visit order, also
    take the caller's own nodes, and ``to_dict``, ``to_series`` and ``to_pandas`` return them. A pickled run keeps
    everything but its ``crawler``.

    Attributes
    ----------
    order : list of str
        The visited nodes, in order.
    scores : list of float
        The strategy's score for each when it was chosen.
    costs : list of float
        The total spent after each.
    unavailable : dict of str to str
        The nodes that could not be fetched, with the reasons.
    requests : int
        How many requests were made.
    cost : float
        What they cost in all.
    stop_reason : str
        Why the crawl ended, as a stable word such as ``max_nodes``, ``budget`` or ``exhausted``.
    stop_message : str
        The same, for people.
    cache_hits : int
        How many replies came from the cache, and so cost no request.
    source_name : str
        The kind of source, unless it was a graph or a function.
    anonymised : bool
        Whether the ids are keyed hashes.
    ended_at : datetime
        When the crawl ended.
    """

    order: list[str]
    scores: list[float]
    costs: list[float]
    unavailable: dict[str, str]
    requests: int
    cost: float
    stop_reason: str
    stop_message: str
    _crawler: Callable[[], Crawler] = field(compare=False)
    own_nodes: OwnNodes = field(default=ONLY_IDS, compare=False)
    cache_hits: int = 0
    source_name: str = field(default="", compare=False)
    anonymised: bool = field(default=False, compare=False)
    ended_at: datetime = field(default_factory=lambda: datetime.now(UTC), compare=False)

    _value_name = "visit_order"

    def __repr__(self) -> str:
        return f"<Run: {len(self.order):,} nodes visited, stopped as {self.stop_message}>"

    def __iter__(self) -> Iterator[str]:
        return iter(self.order)

    def __contains__(self, node: object) -> bool:
        return self.own_nodes.id_of(node) in self._places

    def __getitem__(self, node: object) -> int:
        return self._places[self.own_nodes.id_of(node)]

    def __getstate__(self) -> dict[str, Any]:
        # The loop holds its source, which may be a connection or a lambda.
        kept = ("communities", "frontier", "graph", "excluded", "plan", "_lists", "_reverse_degrees")
        results = {name: getattr(self, name) for name in kept}
        return {each.name: getattr(self, each.name) for each in fields(self)} | results | {"_crawler": _left_behind}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_lists" not in state:  # Release 0.2.0 kept only the degrees that the graph shows.
            vars(self)["_reverse_degrees"] = {}
            vars(self)["_lists"] = "both", [int(self.graph.degrees[self.graph.position(node)]) for node in self.order]

    def to_pandas(self) -> pd.DataFrame:
        """Return a row for each visit: ``node``, ``visit_order``, ``score``, ``cost`` so far and ``community``."""
        import pandas as pd

        communities = pd.array([self.communities.get(node) for node in self.order], dtype="Int64")
        return self.to_series().reset_index().assign(score=self.scores, cost=self.costs, community=communities)

    @checked
    def plot(
        self,
        partition: Any = None,
        *,
        output: Place | None = None,
        attributes: bool = True,
        names: int = 20,
        node_labels: int | None = None,
        width: float = 180,
        random_seed: int = 0,
    ) -> Any:
        """Return the map of the visited nodes as a matplotlib figure, which a notebook shows.

        Parameters
        ----------
        partition : mapping or list of sets, optional
            The communities. The default is the live labels.
        output : str or path, optional
            A file to save it in as well, which ends with ``.svg``, ``.png`` or ``.pdf``.
        attributes : bool
            Whether the names may come from the nodes' attributes. If not, they are those of leading members.
        names : int
            How many of the largest communities to name.
        node_labels : int, optional
            How many leading nodes to label at most. The default is as many as fit, up to 100.
        width : float
            The width in millimetres.
        random_seed : int
            The same random seed gives the same layout.
        """
        options = forwarded(locals())
        return reporting().plot_run(self, **options)

    @checked
    def report(self, output: Place, *, attributes: bool = True, random_seed: int = 0) -> dict[str, Any]:
        """Write the run's report, and return its ``file``, its size in ``bytes`` and its ``findings``.

        Parameters
        ----------
        output : str or path
            The file: one HTML page that works offline, or Markdown if it ends with ``.md``.
        attributes : bool
            Whether the page holds the nodes' attributes, and names that come from them. Labels always stay.
        random_seed : int
            The same random seed gives the same layout.
        """
        return dict(reporting().report_run(self, output, attributes=attributes, random_seed=random_seed))

    def _by_id(self) -> Iterable[tuple[str, int]]:
        return self._places.items()

    def _repr_html_(self) -> str:
        rows = zip(count(), self.order, self.scores, self.costs)
        return html_table(repr(self), ("visit order", "node", "score", "cost"), rows, len(self.order))

    @cached_property
    def _places(self) -> dict[str, int]:
        return dict(zip(self.order, count()))

    @cached_property
    def _lists(self) -> tuple[str, list[int | None]]:
        """For a report: which links the source's lists held, and the matching degree of each visited node."""
        seen = self.crawler.seen
        return self.crawler.source.direction, [seen.matching_degree(node) for node in seen.order]

    @cached_property
    def _reverse_degrees(self) -> dict[str, int]:
        seen = self.crawler.seen
        return {seen.ids[node]: seen.reverse[node][0] for node in seen.order if node in seen.reverse}

    @cached_property
    def plan(self) -> Plan:
        """The settings of the crawl."""
        return self.crawler.plan

    @cached_property
    def crawler(self) -> Crawler:
        """The loop, as it stood at the end."""
        return self._crawler()

    @cached_property
    def communities(self) -> Partition:
        """The live labels of the visited nodes."""
        ids = self.crawler.seen.ids
        labels = {ids[node]: label for node, label in self.crawler.labels.settled().moves.items()}
        return replace(Partition.from_numbers(labels), own_nodes=self.own_nodes)

    @cached_property
    def frontier(self) -> list[str]:
        """The nodes that were seen and not fetched, in order of discovery."""
        seen = self.crawler.seen
        return [name for name, state in zip(seen.ids, seen.state, strict=True) if state == FRONTIER]

    @cached_property
    def excluded(self) -> dict[str, str]:
        """The nodes that were kept out by ``exclude`` or ``where``, with the reasons."""
        seen = self.crawler.seen
        return {seen.ids[node]: reason for node, reason in seen.excluded.items()}

    @cached_property
    def graph(self) -> Graph:
        """Every node and edge that was seen, the frontier included, with the attributes that the source told."""
        seen = self.crawler.seen
        graph = seen.graph(weighted=self.crawler.source.weighted)
        return replace(graph, attributes=seen.attributes_of(graph.ids), own_nodes=self.own_nodes)

    @property
    def target_clusters(self) -> Partition:
        """The clustering of the targets, for a crawl that was given some."""
        if self.plan.labels != "targets":
            raise UsageError("This crawl clusters no targets. Give it targets=[...] and clusters=K.")
        return self.communities

    @property
    def sampling(self) -> dict[str, float] | None:
        """For the strategy ``uniform``, the hit rate and the population that it implies."""
        return estimate_population(self.plan.options, len(self.order), len(self.unavailable))


def _left_behind() -> Crawler:
    raise UsageError("A pickled Run keeps its results, but not its crawler. Crawl again to get one.")


def run(source: Source, plan: Plan, *, advise: bool = False) -> Run:
    """Crawl ``source`` by ``plan`` without a database. With ``advise``, it warns of badly spent requests.

    A large, plain ``mfc`` crawl of a graph in memory takes its order from a compiled kernel. The loop then runs only
    if the communities, the frontier or the graph are asked for.
    """
    if type(source) is GraphSource and _compilable(source, plan):
        return _run_compiled(source, plan)
    return _run_loop(source, plan, advise)


def _run_loop(source: Source, plan: Plan, advise: bool = False) -> Run:
    crawler = Crawler(source, plan)
    order, scores, costs, unavailable = [], [], [], {}
    advice = Advice(crawler) if advise else None
    for step in crawler.steps():
        if advice:
            advice.observe(step)
        if step.is_visit:
            order.append(crawler.seen.ids[step.node])
            scores.append(step.score)
            costs.append(step.cost)
        elif isinstance(step.answer, Unavailable):
            unavailable[step.answer.node] = step.answer.reason
    meter, stop, kind = source.meter, crawler.stop, type(source).__name__.removesuffix("Source")
    return Run(
        order,
        scores,
        costs,
        unavailable,
        meter.requests,
        meter.cost,
        stop.reason,
        stop.message,
        lambda: crawler,
        source.own_nodes,
        meter.cache_hits,
        "" if kind in ("Graph", "Function", "Anonymous") else kind,
        source.disguise is not None,
    )


def _compilable(source: GraphSource, plan: Plan) -> bool:
    plain = Plan(plan.seeds, "mfc", labels=plan.labels, random_seed=plan.random_seed, max_nodes=plan.max_nodes)
    large = min(len(source.graph), plan.max_nodes or len(source.graph)) >= _WORTH_COMPILING
    return large and plan == plain and source.free_degrees and not source.prices and not source.meter.requests


def _run_compiled(source: GraphSource, plan: Plan) -> Run:
    from coterie.crawling.compiled import mutual_friend_order

    seeds = list(dict.fromkeys(source.resolve(seed).node for seed in plan.seeds)) or [next(source.roots())]
    order, scores = mutual_friend_order(source, seeds, min(len(source.graph), plan.max_nodes or len(source.graph)))
    unspent, visited = copy(source), len(order)
    unspent.meter = Meter()
    source.meter.charge(visited, visited)
    stop = at_node_limit(visited) if visited == plan.max_nodes else exhausted()
    costs = list(map(float, range(1, visited + 1)))
    return Run(
        order,
        scores,
        costs,
        {},
        visited,
        float(visited),
        stop.reason,
        stop.message,
        lambda: _run_loop(unspent, plan).crawler,
        source.own_nodes,
    )

"""Find the community of some seeds, in a source or in a stored crawl."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from coterie._util.options import checked, forwarded, require_choice, require_range
from coterie._util.text import counted, quoted
from coterie.analysis.naming.choices import Choices
from coterie.community import QUESTIONS, Community
from coterie.errors import UsageError
from coterie.nodes import Nodes
from coterie.partition import Partition
from coterie.services.crawl.seeds import listed_nodes
from coterie.services.crawl.settings import open_crawl
from coterie.services.identify.searching import Ask, Search
from coterie.services.opening.inputs import SourceLike

if TYPE_CHECKING:
    from coterie.services.identify.stored_source import StoredSource
    from coterie.store.connection import Store

METHODS = ("focus", "flow", "centrality")
_ONLY_FOR_CRAWLS = {
    "strategy": "Choose how to search with method (--method): focus, flow or centrality.",
    "labels": "It finds one community, and labels no others.",
    "until_complete": "It always stops by itself. To search further, give a size.",
    "all_components": "A community lies in the components of its seeds.",
    "targets": "To cluster targets, use crawl.",
    "clusters": "To cluster targets, use crawl.",
}

log = logging.getLogger(__name__)


@checked
def identify(
    source: SourceLike,
    seeds: Nodes,
    method: str = "focus",
    *,
    size: int | None = None,
    border: int | None = None,
    ask: Callable[[str], bool | None] | None = None,
    questions: int | None = None,
    text: str | Sequence[str] | None = None,
    about: str | None = None,
    exclude: Nodes | None = None,
    where: str | None = None,
    max_nodes: int | None = None,
    budget: float | None = None,
    max_time: float | None = None,
    random_seed: int = 0,
    workers: int | None = None,
    direction: str | None = None,
    directed: bool | None = None,
    weighted: bool | None = None,
    **options: Any,
) -> Community:
    """Find the community of ``seeds``, crawling ``source`` only as far as the method needs.

    Parameters
    ----------
    source : str, path, graph-like, function or Source
        Where the neighbours come from: a file; text such as ``"example:karate"``, ``"crawl:NAME"`` or ``"bluesky"``; a
        Graph, a networkx or igraph graph, a DataFrame, a matrix or a list of edges; or a function that takes a node and
        returns its neighbours.
    seeds : node or list of nodes
        Nodes that are known to be in the community.
    method : str
        How to search: ``focus``, ``flow`` or ``centrality``.
    size : int, optional
        About how many members there are. ``focus`` chooses the border within a factor of 1.5 of that, and
        ``centrality`` returns exactly as many.
    border : int, optional
        The size of one of the result's ``alternatives``, which is then returned in place of the likeliest.
    ask : function, optional
        Is given a node's id, and returns True for a member, False for another node, or None if unsure. ``focus`` asks
        about the nodes that tell most about the border.
    questions : int, optional
        How often to call ``ask``, at most. The default is 10.
    text : str or list of str, optional
        Attributes whose words ``focus`` weighs against those of the community so far.
    about : str, optional
        Words to look for in ``text``, which describe the community's topic.
    exclude : node or list of nodes, optional
        Nodes that are never fetched, and so never members.
    where : str, optional
        A condition that members meet, such as ``"year >= 2015"``.
    max_nodes : int, optional
        Stop at this many visited nodes.
    budget : float, optional
        Never spend more than this. A request costs 1, unless the source has prices.
    max_time : float, optional
        Stop after this many seconds.
    random_seed : int
        The same random seed gives the same result.
    workers : int, optional
        How many nodes to fetch together, on as many threads. The default depends on the source.
    direction : str, optional
        Which arcs of a directed source to follow: ``out``, ``in``, ``both`` or ``mutual``.
    directed : bool, optional
        Whether the edges are arcs, in place of what the source declares.
    weighted : bool, optional
        Whether to use weights. The default is to use those that a graph has.
    **options
        Options of the method or the source, and the other limits of ``coterie.crawl``.

    Returns
    -------
    Community
        A set of nodes, with a ``confidence`` for each and nested ``alternatives``.

    Examples
    --------
    >>> import networkx as nx
    >>> found = identify(nx.ring_of_cliques(9, 5), seeds=[7])
    >>> 9 in found, sorted(found)
    (True, ['5', '6', '7', '8', '9'])
    """
    return _identify(source, method, forwarded(locals(), but=("source", "method")), {}, Choices())


def identify_stored(
    store: Store,
    name: str,
    seeds: Iterable[object],
    method: str = "focus",
    *,
    save_as: str | None = None,
    **options: Any,
) -> Community:
    """Return the community of ``seeds`` among the visited nodes of a stored crawl, without any request to its source.

    ``save_as`` stores it as a partition with one community.
    """
    from coterie.services.identify.stored_source import StoredSource

    return identify_in(store, name, StoredSource(store, name), seeds, method, save_as, options)


def identify_in(
    store: Store,
    name: str,
    source: StoredSource,
    seeds: Iterable[object],
    method: str,
    save_as: str | None,
    options: Mapping[str, Any],
) -> Community:
    """Search the ``source`` of a stored crawl, honouring the crawl's exclusions and the answers of its reviews."""
    from coterie.services.naming.choices import choices_of
    from coterie.services.naming.names import name_communities
    from coterie.services.stored import StoredCrawl
    from coterie.store.answers import answers_about, reviews
    from coterie.store.partitions import check_partition_name, save_partition

    if save_as is not None:
        check_partition_name(save_as)
    options = {key: value for key, value in options.items() if value is not None}
    known = [source.resolve(str(seed)).node for seed in listed_nodes(seeds)]
    if "exclude" in options:
        options["exclude"] = [source.resolve(str(node)).node for node in listed_nodes(options["exclude"])]
    barred = [*options.get("exclude", ()), *(node for node in source.excluded() if node not in known)]
    settled = {*known, *barred}
    given = answers_about(reviews(source.record), known)
    answers = {node: yes for node, yes in given.items() if node not in settled and source.has(node)}
    if answers:
        log.info("Using %s from `coterie review`.", counted(len(answers), "answer"))
    choices = choices_of(StoredCrawl(store, name))
    community = _identify(source, method, {**options, "seeds": known, "exclude": barred}, answers, choices)
    community.requests = 0
    if save_as is not None:
        parameters = {"seeds": known, **{key: value for key, value in options.items() if key != "ask"}}
        parameters |= {"answers": dict(community.answers)} if community.answers else {}
        save_partition(store, name, save_as, Partition.from_groups([community]), f"identify:{method}", parameters)
        name_communities(StoredCrawl(store, name), save_as, described=False)
    return community


def _identify(
    source: Any, method: str, given: Mapping[str, Any], answers: Mapping[str, bool], choices: Choices
) -> Community:
    require_choice("method", method, METHODS)
    settings = {name: value for name, value in given.items() if value is not None}
    for name in sorted(settings.keys() & _ONLY_FOR_CRAWLS.keys()):
        raise UsageError(f"identify has no use for {quoted(name)}. {_ONLY_FOR_CRAWLS[name]}")
    size, ask, questions = _knowledge(**{name: settings.pop(name, None) for name in ("size", "ask", "questions")})
    border = settings.pop("border", None)
    aided = size is not None or ask is not None or bool(answers)
    if method == "focus":
        settings["until_complete"] = not aided
    elif ask is not None:
        raise UsageError(f"The method {method!r} asks no questions. Use the method 'focus' with ask.")
    else:
        # These methods take what is known as plain seeds and exclusions.
        settings["size"] = size
        for name, wanted in (("seeds", True), ("exclude", False)) if answers else ():
            settings[name] = [*settings[name], *(node for node, yes in answers.items() if yes is wanted)]
    with open_crawl(source, {**settings, "strategy": method, "labels": "none"}) as (opened, plan, _):
        if not plan.seeds:
            raise UsageError("Give one or more seeds (--seed), whose community is to be found.")
        if size is not None and size < len(plan.seeds):
            raise UsageError(f"A community of size {size} cannot hold {len(plan.seeds)} seeds. Give a larger size.")
        with Search(opened, plan, border, choices) as search:
            return search.aided(size, answers, ask, questions) if aided and method == "focus" else search.unaided()


@checked
def _knowledge(size: int | None, ask: Any, questions: int | None) -> tuple[int | None, Ask | None, int]:
    require_range("size", size, 1, 1e9)
    require_range("questions", questions, 0, 1e6)
    if ask is not None and not callable(ask):
        raise UsageError("ask must be a function that takes a node's id, and returns True for a member.")
    if ask is None and questions is not None:
        raise UsageError("questions needs ask, the function that answers them. In a terminal, use `coterie review`.")
    return size, ask, QUESTIONS if questions is None else questions

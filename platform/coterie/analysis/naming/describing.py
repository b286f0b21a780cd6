"""Give each community a short name, with the evidence for it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from coterie._util.options import checked
from coterie._util.text import counted, did_you_mean, listed, quoted
from coterie.analysis.common.families import families
from coterie.analysis.common.numbering import as_numbered
from coterie.analysis.naming.choices import Choices, as_stop_words, as_synonyms
from coterie.analysis.naming.composing import Summary, all_different, names_for, short, summaries_of
from coterie.analysis.naming.evidence import Finding, findings
from coterie.analysis.naming.phrases import is_unspaced
from coterie.analysis.naming.traits import Traits, is_telling, of_attribute, of_groups
from coterie.convert import GraphLike, as_graph
from coterie.errors import InputError, UsageError
from coterie.graph import Graph
from coterie.nodes import node_list
from coterie.partition import Partition, as_partition

if TYPE_CHECKING:
    import pandas as pd

_LEADERS = 3
_SHOWN = {"value": 4, "group": 3, "words": 6, "number": 2}


class Leader(NamedTuple):
    """A leading member, with the ``links`` that it has from the other members."""

    id: str
    label: str
    links: int


@checked
def describe(
    graph: GraphLike,
    partition: Any,
    *,
    attributes: bool | str | Iterable[str] = True,
    groups: Mapping[str, Any] | None = None,
    names: Mapping[int, str] | None = None,
    stop_words: str | Iterable[str] = (),
    synonyms: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Give each community a short name, with the evidence for it.

    A name is made of up to three values or phrases that cover many of the members and few other nodes, beyond chance.
    Where none covers enough, it says "around" and the leading members. Names differ, and the same input gives the same.

    Parameters
    ----------
    graph : graph-like
        The graph, with its nodes' attributes. The attribute ``label`` is a node's readable name.
    partition : Partition, mapping or list of sets
        The communities. Those of a mapping from node to whole number keep their numbers, and groups that came with
        names keep them.
    attributes : bool, str or list of str
        The attributes and ``groups`` to use. The default is all. False calls communities after their leading members.
    groups : mapping, optional
        Known groups that are no attribute of the graph, such as ``{"country": {node: country}}``.
    names : mapping of int to str, optional
        Your own names for some of the communities, by number.
    stop_words : str or list of str
        Words, phrases and values that no name may hold.
    synonyms : mapping of str to str, optional
        Spellings, each with the one that it counts as.

    Returns
    -------
    pandas.DataFrame
        The ``community``, ``size``, ``name`` and ``evidence`` of each, largest first. The evidence is a list of dicts,
        each with its ``kind``, a ``value``, counts, and a ``text`` for people. ``attrs["coverage"]`` has the share
        of each community's members that its name covers.

    Examples
    --------
    >>> import networkx as nx
    >>> describe(nx.karate_club_graph(), {node: int(node > 17) for node in range(34)})["name"].tolist()
    ['Mr. Hi', 'Officer']
    """
    for argument, value in {"groups": groups, "names": names}.items():
        if value is not None and not isinstance(value, Mapping):
            raise UsageError(f"{argument} must be a mapping, not this {type(value).__name__}.")
    network = as_graph(graph)
    found = as_numbered(partition, network)
    known = {str(kind): as_partition(each, network) for kind, each in (groups or {}).items()}
    for subject, each in {"the partition": found, **{quoted(kind): each for kind, each in known.items()}}.items():
        if len(each) and (each.labels_for(network) < 0).all():
            raise InputError(f"No node of {subject} is in the graph. Its ids look like {quoted(each.ids[0])}.")
    for number, name in (names or {}).items():
        if number not in found.sizes or not isinstance(name, str):
            raise UsageError(f"names maps a community's number to text. The numbers are: {listed(found.sizes, 12)}.")
    used = attributes if isinstance(attributes, bool) else node_list(attributes)
    choices = Choices(used, as_stop_words(stop_words), as_synonyms({} if synonyms is None else synonyms))
    return as_table(descriptions(network, found, choices, groups=known, names=names))


def descriptions(
    graph: Graph,
    partition: Partition,
    choices: Choices,
    *,
    groups: Mapping[str, Partition] | None = None,
    names: Mapping[int, str] | None = None,
) -> list[dict[str, Any]]:
    """Return the rows of ``describe``, each with its name's ``coverage``."""
    return [
        {
            "community": number,
            "size": partition.sizes[number],
            "name": each.name,
            "evidence": [*(one.as_row() for one in each.evidence), *(_leader_row(one, graph) for one in each.leaders)],
            "coverage": round(each.summaries[0].coverage, 3) if each.summaries else 0.0,
        }
        for number, each in _named(graph, partition, choices, groups or {}, names or {}).items()
    ]


def community_names(
    graph: Graph,
    partition: Partition,
    names: Mapping[int, str] | None = None,
    *,
    choices: Choices | None = None,
    groups: Mapping[str, Partition] | None = None,
) -> dict[int, str]:
    """Return just the name of each community, largest first."""
    named = _named(graph, partition, choices or Choices(), groups or {}, names or {})
    return {number: each.name for number, each in named.items()}


class _Named(NamedTuple):
    name: str
    summaries: list[Summary]
    evidence: list[Finding]
    leaders: list[Leader]


def _named(
    graph: Graph, partition: Partition, choices: Choices, groups: Mapping[str, Partition], names: Mapping[int, str]
) -> dict[int, _Named]:
    """Return all that is said of each community, largest first."""
    fixed, sizes = {**partition.names, **names}, partition.sizes
    numbers = sorted(sizes, key=lambda number: (-sizes[number], number))
    found = {} if choices.attributes is False else _findings(graph, partition, choices, groups)
    leaders = dict(zip(numbers, _leaders(graph, _members(graph, partition, numbers)), strict=True))
    distinct = {number: _as_phrases(found.get(number, [])) for number in numbers}
    summaries = {number: summaries_of([] if number in fixed else distinct[number], sizes[number]) for number in numbers}
    offers = {
        number: list(names_for(summaries[number], _foremost(leaders[number]), sizes[number]))
        for number in numbers
        if number not in fixed
    }
    called = all_different(offers, {fixed[number] for number in numbers if number in fixed}) | fixed
    return {
        number: _Named(called[number], summaries[number], _shown(summaries[number], distinct[number]), leaders[number])
        for number in numbers
    }


def _foremost(leaders: list[Leader]) -> list[str]:
    """Return the labels of the leaders, without those that the first puts in the shade."""
    return [leader.label for leader in leaders if 5 * leader.links >= leaders[0].links]


def as_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Return ``descriptions`` as a DataFrame."""
    import pandas as pd

    table = pd.DataFrame(rows, columns=["community", "size", "name", "evidence"])
    table.attrs["coverage"] = {row["community"]: row["coverage"] for row in rows}
    return table


def _findings(
    graph: Graph, partition: Partition, choices: Choices, groups: Mapping[str, Partition]
) -> dict[int, list[Finding]]:
    """Return what sets each community apart from the others, or a part from its siblings."""
    found: dict[int, list[Finding]] = {}
    for among, family in families(graph, partition):
        if numbers := sorted(family.sizes, key=lambda number: (-family.sizes[number], number)):
            # Communities that were not divided are still compared with all nodes.
            rest = partition if among is graph else family
            numbers += sorted(rest.sizes.keys() - family.sizes.keys())
            members = _members(among, rest, numbers)
            rows = findings(members, _traits(among, members, choices, groups))
            found |= {numbers[row]: each for row, each in rows.items() if numbers[row] in family.sizes}
    return found


def _traits(graph: Graph, members: Any, choices: Choices, groups: Mapping[str, Partition]) -> list[Traits]:
    offered, wanted = sorted({*graph.attributes, *groups}, key=str), choices.attributes
    position = {graph.ids[at]: at for at in np.unique(members.indices).tolist()} if offered else {}
    found: list[Traits] = []
    for name in dict.fromkeys(offered if isinstance(wanted, bool) else wanted):
        if name not in offered:
            hint = did_you_mean(str(name), map(str, offered)) or f" There are: {listed(offered) or 'none'}."
            raise UsageError(f"There is no attribute {quoted(name)}, nor known groups of that name.{hint}")
        tells = is_telling(str(name)) and name not in choices.results and not _repeats_label(graph, name)
        if name in graph.attributes and (tells or wanted is not True):
            found += of_attribute(str(name), graph.attributes[name], position, choices)
        if name in groups:
            found.append(of_groups(name, groups[name], position, choices))
    return found


def _repeats_label(graph: Graph, name: str) -> bool:
    return name != "label" and name in graph.attributes and graph.attributes[name] == graph.attributes.get("label")


def _members(graph: Graph, partition: Partition, numbers: list[int]) -> Any:
    """Return the sparse matrix of communities, in the order of ``numbers``, by the nodes of ``graph``."""
    inside = partition.among(graph.ids)
    places, labels = inside.memberships()
    nodes = np.flatnonzero(inside.labels_for(graph) >= 0)[places]
    order = np.argsort(numbers)
    rows = order[np.searchsorted(numbers, labels, sorter=order)]
    return csr_array((np.ones(len(nodes), np.int32), (rows, nodes)), shape=(len(numbers), len(graph)))


def _leaders(graph: Graph, members: Any) -> list[list[Leader]]:
    """Rank each community's members by the links that they receive from it, and then from anywhere."""
    links = csr_array((np.ones(len(graph.indices), np.int32), graph.indices, graph.indptr), shape=(len(graph),) * 2)
    table = (members + (members @ links).multiply(members)).tocoo()
    received = np.bincount(graph.indices, minlength=len(graph))
    order = np.lexsort((table.col, -received[table.col], -table.data, table.row))
    rows, labels = table.row[order], graph.attributes.get("label", {})
    leaders: list[list[Leader]] = [[] for _ in range(members.shape[0])]
    first = order[np.arange(len(rows)) - np.searchsorted(rows, rows) < _LEADERS]
    for row, column, count in zip(*(each[first].tolist() for each in (table.row, table.col, table.data)), strict=True):
        node = graph.ids[column]
        label = labels.get(node)
        label = str(label).strip() if isinstance(label, str | int) else ""
        leaders[row].append(Leader(node, label or node, count - 1))
    return leaders


def _leader_row(leader: Leader, graph: Graph) -> dict[str, Any]:
    links = f"{counted(leader.links, 'link')} {'from' if graph.directed else 'with'} members"
    row = {"kind": "leader", "id": leader.id, "value": leader.label, "count": leader.links}
    return row | {"text": f"{short(leader.label)} ({links})"}


def _as_phrases(found: list[Finding]) -> list[Finding]:
    return list(dict.fromkeys(_as_phrase(each, found) if each.kind == "words" else each for each in found))


def _shown(summaries: list[Summary], found: list[Finding]) -> list[Finding]:
    """Return the evidence for a name, and then the best of each kind that repeats no other."""
    shown = [part for summary in summaries for part in summary.parts]
    for finding in found:
        has_room = sum(other.kind == finding.kind for other in shown) < _SHOWN[finding.kind]
        if has_room and not any(_repeats(finding, other) for other in shown):
            shown.append(finding)
    return shown


def _as_phrase(word: Finding, found: list[Finding]) -> Finding:
    """Return the longest phrase in which a term mostly stands: "genetic algorithm" says more than "genetic".

    Without spaces, a word can be told from what happens to stand beside it only by standing together nearly always.
    """
    unspaced = is_unspaced(word.term)
    for other in found:
        if other.traits is not word.traits or other is word or word.term not in other.term:
            continue
        is_whole = unspaced or f" {word.term} " in f" {other.term} "
        if is_whole and other.count >= (0.95 if unspaced else 0.5) * word.count:
            return _as_phrase(other, found)
    return word


def _repeats(finding: Finding, earlier: Finding) -> bool:
    if finding.kind == earlier.kind == "words":
        return bool(finding.stems & earlier.stems)
    if finding.kind == "number":
        return finding.traits.attribute == earlier.traits.attribute
    same = (finding.term, finding.count, finding.total) == (earlier.term, earlier.count, earlier.total)
    return same and "words" not in (finding.kind, earlier.kind)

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
from coterie.analysis.naming.composing import all_different, names_for, short
from coterie.analysis.naming.evidence import Finding, findings
from coterie.analysis.naming.phrases import stems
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
) -> pd.DataFrame:
    """Give each community a short name, with the evidence for it.

    A name is made of the attribute values, known groups, words and numbers that a community has more often than chance
    explains. One that has none is called after its leading member. Names differ, and the same input gives the same.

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

    Returns
    -------
    pandas.DataFrame
        The ``community``, ``size``, ``name`` and ``evidence`` of each, largest first. The evidence is a list of dicts,
        each with its ``kind``, a ``value``, counts, and a ``text`` for people.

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
    return as_table(descriptions(network, found, attributes=attributes, groups=known, names=names))


def descriptions(
    graph: Graph,
    partition: Partition,
    *,
    attributes: bool | str | Iterable[str] = True,
    groups: Mapping[str, Partition] | None = None,
    names: Mapping[int, str] | None = None,
) -> list[dict[str, Any]]:
    """Return the rows of ``describe``."""
    called, evidence, leading = _named(graph, partition, attributes, groups or {}, names or {})
    return [
        {
            "community": number,
            "size": partition.sizes[number],
            "name": name,
            "evidence": [*(finding.as_row() for finding in each), *(_leader_row(one, graph) for one in leaders)],
        }
        for (number, name), each, leaders in zip(called.items(), evidence, leading, strict=True)
    ]


def community_names(
    graph: Graph,
    partition: Partition,
    names: Mapping[int, str] | None = None,
    *,
    attributes: bool = True,
    groups: Mapping[str, Partition] | None = None,
) -> dict[int, str]:
    """Return just the name of each community, largest first."""
    return _named(graph, partition, attributes, groups or {}, names or {})[0]


def _named(
    graph: Graph,
    partition: Partition,
    attributes: bool | str | Iterable[str],
    groups: Mapping[str, Partition],
    names: Mapping[int, str],
) -> tuple[dict[int, str], list[list[Finding]], list[list[Leader]]]:
    """Return the name, the findings and the leaders of each community, largest first."""
    fixed = {**partition.names, **names}
    numbers = sorted(partition.sizes, key=lambda number: (-partition.sizes[number], number))
    members = _members(graph, partition, numbers)
    found = {} if attributes is False else _findings(graph, partition, attributes, groups)
    leading = _leaders(graph, members)
    evidence = [_distinct(found.get(number, [])) for number in numbers]
    offers = {
        number: list(names_for(evidence[row], [leader.label for leader in leading[row]], partition.sizes[number]))
        for row, number in enumerate(numbers)
        if number not in fixed
    }
    called = all_different(offers, {fixed[number] for number in numbers if number in fixed}) | fixed
    return {number: called[number] for number in numbers}, evidence, leading


def as_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Return ``descriptions`` as a DataFrame."""
    import pandas as pd

    return pd.DataFrame(rows, columns=["community", "size", "name", "evidence"])


def _findings(
    graph: Graph, partition: Partition, wanted: bool | str | Iterable[str], groups: Mapping[str, Partition]
) -> dict[int, list[Finding]]:
    """Return what sets each community apart from the others, or a part from its siblings."""
    wanted = wanted if isinstance(wanted, bool) else node_list(wanted)
    found: dict[int, list[Finding]] = {}
    for among, family in families(graph, partition):
        if numbers := sorted(family.sizes, key=lambda number: (-family.sizes[number], number)):
            # Communities that were not divided are still compared with all nodes.
            rest = partition if among is graph else family
            numbers += sorted(rest.sizes.keys() - family.sizes.keys())
            members = _members(among, rest, numbers)
            rows = findings(members, _traits(among, members, wanted, groups))
            found |= {numbers[row]: each for row, each in rows.items() if numbers[row] in family.sizes}
    return found


def _traits(
    graph: Graph, members: Any, wanted: bool | str | Iterable[str], groups: Mapping[str, Partition]
) -> list[Traits]:
    offered = sorted({*graph.attributes, *groups}, key=str)
    used = offered if isinstance(wanted, bool) else node_list(wanted)
    position = {graph.ids[at]: at for at in np.unique(members.indices).tolist()} if offered else {}
    found: list[Traits] = []
    for name in dict.fromkeys(used):
        if name not in offered:
            hint = did_you_mean(str(name), map(str, offered)) or f" There are: {listed(offered) or 'none'}."
            raise UsageError(f"There is no attribute {quoted(name)}, nor known groups of that name.{hint}")
        if name in graph.attributes and (wanted is not True or is_telling(str(name))):
            found += of_attribute(str(name), graph.attributes[name], position)
        if name in groups:
            found.append(of_groups(name, groups[name], position))
    return found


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


def _distinct(found: list[Finding]) -> list[Finding]:
    """Keep the best findings of each kind, without those that repeat another."""
    kept: list[Finding] = []
    for finding in found:
        if finding.kind == "words":
            finding = _as_phrase(finding, found)
        has_room = sum(other.kind == finding.kind for other in kept) < _SHOWN[finding.kind]
        if has_room and not any(_repeats(finding, other) for other in kept):
            kept.append(finding)
    return kept


def _as_phrase(word: Finding, found: list[Finding]) -> Finding:
    """Return the longest phrase in which a term mostly stands: "genetic algorithm" says more than "genetic"."""
    for other in found:
        longer = other.traits is word.traits and len(other.term) > len(word.term) and word.term in other.term
        if longer and other.count >= 0.5 * word.count and stems(word.term) < stems(other.term):
            return _as_phrase(other, found)
    return word


def _repeats(finding: Finding, earlier: Finding) -> bool:
    if finding.kind == earlier.kind == "words":
        return bool(stems(finding.term) & stems(earlier.term))
    if finding.kind == "number":
        return finding.traits.attribute == earlier.traits.attribute
    same = (finding.term, finding.count, finding.total) == (earlier.term, earlier.count, earlier.total)
    return same and "words" not in (finding.kind, earlier.kind)

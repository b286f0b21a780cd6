"""An immutable assignment of nodes to numbered communities."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import compress, product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from coterie._util.notebook import ROWS, html_table
from coterie._util.text import listed, quoted
from coterie.by_node import ByNode
from coterie.errors import UsageError
from coterie.graph import Graph, Ints
from coterie.nodes import ONLY_IDS, OwnNodes

if TYPE_CHECKING:
    import pandas as pd

_SEVERAL = (list, set, np.ndarray)


@dataclass(frozen=True, eq=False, repr=False)
class Partition(Mapping[str, int], ByNode[int]):
    """A ``Mapping`` from node to community number.

    Iterating gives ids, which are strings. ``partition[node]`` and ``in`` also take the caller's own nodes, and
    ``to_dict``, ``to_series`` and ``to_sets`` return them.

    Attributes
    ----------
    ids : tuple of str
        The nodes' ids, sorted.
    labels : array of int
        The community of each of ``ids``. Where groups overlap, it is the strongest.
    shares : mapping, optional
        Where groups overlap, every node's share in each of its communities.
    names : mapping of int to str
        The names that known groups came with.
    details : mapping
        What else the method found, as JSON values.

    Examples
    --------
    >>> found = Partition.from_mapping({"a": "x", "b": "y", "c": "y"})
    >>> dict(found), found.communities()
    ({'a': 1, 'b': 0, 'c': 0}, {0: ['b', 'c'], 1: ['a']})
    """

    ids: tuple[str, ...]
    labels: Ints
    shares: Mapping[str, Mapping[int, float]] | None = None
    names: Mapping[int, str] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
    own_nodes: OwnNodes = ONLY_IDS

    _value_name = "community"

    def __post_init__(self) -> None:
        self.labels.flags.writeable = False

    @classmethod
    def from_labels(cls, ids: Sequence[str], labels: ArrayLike, **details: Any) -> Partition:
        """Build from sorted ids (a graph's ``ids``) and a label for each, numbering communities by falling size."""
        codes = np.asarray(labels)
        if len(codes) != len(ids):
            raise UsageError(f"Expected a label for each of the {len(ids):,} nodes, not {len(codes):,} labels.")
        # Small whole numbers can be counted as they are, which spares a sort of all the nodes.
        if codes.dtype.kind != "i" or not len(codes) or codes.min() < 0 or codes.max() >= len(codes):
            codes = np.unique(codes, return_inverse=True)[1]
        sizes = np.bincount(codes)
        first = np.full(len(sizes), len(codes))
        np.minimum.at(first, codes, np.arange(len(codes)))
        used = np.flatnonzero(sizes)
        number = np.empty(len(sizes), dtype=np.int64)
        number[used[np.argsort(first[used] - sizes[used] * len(codes))]] = np.arange(len(used))
        return cls(tuple(ids), number[codes], details=details)

    @classmethod
    def from_numbers(cls, numbers: Mapping[str, int]) -> Partition:
        """Build from ``{id: number}``, keeping the numbers as they are."""
        ids = tuple(sorted(numbers))
        return cls(ids, np.fromiter(map(numbers.__getitem__, ids), dtype=np.int64, count=len(ids)))

    @classmethod
    def from_mapping(cls, groups: Mapping[Any, Any]) -> Partition:
        """Build from any ``{node: group}`` or ``{node: [groups]}``; the groups' own names are kept in ``names``.

        A node whose group is missing (None, NaN, NA or empty text) is left out.

        >>> Partition.from_mapping({"a": ["x", "y"], "b": "x", "c": None}).communities()
        {0: ['a', 'b'], 1: ['a']}
        """
        if isinstance(groups, Partition):
            return groups
        members: dict[Hashable, list[Any]] = {}
        for node, value in _entries(groups):
            for group in value if isinstance(value, _SEVERAL) else (value,):
                if not isinstance(group, Hashable):
                    raise UsageError(f"The group of {quoted(node)} is a {type(group).__name__}. Give a name or number.")
                if not is_missing(group):
                    members.setdefault(group, []).append(node)
        return cls.from_groups(members.values(), [_name(group) for group in members])

    @classmethod
    def from_groups(cls, groups: Iterable[Iterable[object]], names: Sequence[str] = ()) -> Partition:
        """Build from lists of members, which may overlap. A node is shared equally, and maps to its largest group."""
        try:
            given = [list(group) for group in groups]
            _, own_nodes = OwnNodes.of(dict.fromkeys(node for group in given for node in group))
        except TypeError:
            raise UsageError("Expected groups that each list their nodes, such as [{1, 2}, {3}].") from None
        members = [sorted(set(map(own_nodes.id_of, group))) for group in given]
        order = sorted((g for g in range(len(members)) if members[g]), key=lambda g: (-len(members[g]), members[g]))
        joined: dict[str, list[int]] = {}
        for number, group in enumerate(order):
            for node in members[group]:
                joined.setdefault(node, []).append(number)
        result = cls.from_numbers({node: numbers[0] for node, numbers in joined.items()})
        if any(len(numbers) > 1 for numbers in joined.values()):
            result = replace(result, shares={node: dict.fromkeys(ns, 1 / len(ns)) for node, ns in joined.items()})
        named = {number: names[group] for number, group in enumerate(order)} if names else {}
        return replace(result, names=named, own_nodes=own_nodes)

    def __getitem__(self, node: object) -> int:
        name = self.own_nodes.id_of(node)
        position = bisect_left(self.ids, name)
        if position == len(self.ids) or self.ids[position] != name:
            raise KeyError(node)
        return int(self.labels[position])

    def __iter__(self) -> Iterator[str]:
        return iter(self.ids)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Partition: {len(self):,} nodes in {self.count:,} communities>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, each.name) for each in fields(self))

    def _by_id(self) -> Iterable[tuple[str, int]]:
        return zip(self.ids, self.labels.tolist(), strict=True)

    def _repr_html_(self) -> str:
        largest = sorted(self.communities().items(), key=lambda item: -len(item[1]))[:ROWS]
        rows = [(n, *([self.names.get(n)] if self.names else ()), len(ids), listed(ids, 8)) for n, ids in largest]
        return html_table(repr(self), ("community", *["name"] * bool(self.names), "size", "members"), rows, self.count)

    @cached_property
    def sizes(self) -> Mapping[int, int]:
        """Each community's number of members, overlap included, by community number."""
        if self.shares is not None:
            return {number: len(members) for number, members in self.communities().items()}
        numbers, sizes = np.unique(self.labels, return_counts=True)
        return dict(zip(numbers.tolist(), sizes.tolist(), strict=True))

    @property
    def count(self) -> int:
        """The number of communities."""
        return len(self.sizes)

    def communities(self) -> dict[int, list[str]]:
        """Return each community's members, overlap included, by community number."""
        members: dict[int, list[str]] = {}
        for node, main in zip(self.ids, self.labels.tolist(), strict=True):
            for number in (main,) if self.shares is None else self.shares[node]:
                members.setdefault(number, []).append(node)
        return dict(sorted(members.items()))

    def to_sets(self) -> list[set[Any]]:
        """Return the communities in the order of their numbers, as sets of the caller's own nodes, as networkx does."""
        return [set(map(self.own_nodes.node, members)) for members in self.communities().values()]

    def to_pandas(self) -> pd.DataFrame:
        """Return a row for each ``node`` with its ``community``, and that one's ``name`` if the groups have names.

        Where groups overlap, a node has a row for each of its communities, with its ``share``.
        """
        import pandas as pd

        if self.shares is None:
            frame = self.to_series().reset_index()
        else:
            rows = [(self.own_nodes.node(node), *share) for node in self.ids for share in self.shares[node].items()]
            frame = pd.DataFrame(rows, columns=["node", "community", "share"])
        return frame.assign(name=frame["community"].map(dict(self.names))) if self.names else frame

    def restricted(self, nodes: Container[str]) -> Partition:
        """Return the part that lies in ``nodes``, with the same numbers. Of the details, only ``parents`` holds."""
        keep = [node in nodes for node in self.ids]
        if all(keep):
            return self
        ids = tuple(compress(self.ids, keep))
        shares = None if self.shares is None else {node: self.shares[node] for node in ids}
        details = {key: value for key, value in self.details.items() if key == "parents"}
        return Partition(ids, self.labels[keep], shares, self.names, details, self.own_nodes)

    def among(self, ids: tuple[str, ...]) -> Partition:
        """Return the part that lies in the ``ids`` of a graph or partition.

        If that is the whole, it shares their tuple, so that the next comparison of the two reads no text.
        """
        if ids is self.ids:
            return self
        return replace(self, ids=ids) if ids == self.ids else self.restricted(set(ids))

    def memberships(self) -> tuple[Ints, Ints]:
        """Return a node's place in ``ids`` and a community for each membership, node by node."""
        if self.shares is None:
            return np.arange(len(self)), self.labels
        shares = [self.shares[node] for node in self.ids]
        numbers = np.array([number for of in shares for number in of], dtype=np.int64)
        return np.repeat(np.arange(len(self)), [len(of) for of in shares]), numbers

    def labels_for(self, graph: Graph) -> Ints:
        """Return the labels in the order of ``graph.ids``, with -1 for a node that is in no community."""
        if self.ids == graph.ids:
            return self.labels
        numbers = dict(zip(self.ids, self.labels.tolist(), strict=True))
        return np.fromiter((numbers.get(node, -1) for node in graph.ids), dtype=np.int64, count=len(graph))


def is_missing(value: Any) -> bool:
    """Say whether ``value`` stands for no group: None, empty text, or the NaN, NA or NaT of numpy and pandas."""
    return value is None or type(value).__name__ == "NAType" or bool(value != value) or value == ""


def as_partition(value: Any, graph: Graph | None = None) -> Partition:
    """Return ``{node: group}``, ``{node: [groups]}``, ``{group: [nodes]}`` or a list of sets of nodes as a Partition.

    Of the two mappings of lists, the one is meant that names more nodes of ``graph``.
    """
    found = _readings(value)
    return found[0] if graph is None or len(found) == 1 else _best_pair(found, [graph])[0]


def as_partitions(first: Any, second: Any) -> tuple[Partition, Partition]:
    """Return two values as ``as_partition`` does, each read so that they share the most nodes."""
    return _best_pair(_readings(first), _readings(second))


def _readings(value: Any) -> list[Partition]:
    if isinstance(value, Partition):
        return [value]
    if not hasattr(value, "items"):
        groups = list(value) if isinstance(value, Iterable) else [value]
        if not all(isinstance(group, Iterable) and not isinstance(group, str) for group in groups):
            kind = type(value).__name__
            raise UsageError(f"Expected a mapping from node to group, or sets of nodes, not this {kind}.")
        return [Partition.from_groups(groups)]
    entries = _entries(value)
    if not entries or not all(isinstance(listing, _SEVERAL) for _, listing in entries):
        return [Partition.from_mapping(value)]
    # networkx's generators give each node the set of its community's members.
    if all(isinstance(listing, set) and key in listing for key, listing in entries):
        distinct = set(map(frozenset, {id(listing): listing for _, listing in entries}.values()))
        if sum(map(len, distinct)) == len(entries):
            return [Partition.from_groups(distinct)]
    by_group = Partition.from_groups([listing for _, listing in entries], [_name(key) for key, _ in entries])
    return [Partition.from_mapping(value), by_group]


def _best_pair(firsts: Sequence[Partition], seconds: Sequence[Any]) -> tuple[Partition, Any]:
    pairs = list(product(firsts, seconds))
    if len(pairs) == 1:
        return pairs[0]
    shared = [len(set(first.ids).intersection(second.ids)) for first, second in pairs]
    best = [pair for pair, count in zip(pairs, shared, strict=True) if count == max(shared)]
    if max(shared) and len({tuple(_content(side) for side in pair) for pair in best}) > 1:
        raise UsageError(
            "This mapping of lists could be {node: [groups]} or {group: [nodes]}. Pass Partition.from_mapping(it) for "
            "the first, or list(it.values()) for the second."
        )
    return best[0]


def _content(side: Partition | Graph) -> object:
    return frozenset(map(tuple, side.communities().values())) if isinstance(side, Partition) else None


def _entries(groups: Any) -> list[tuple[Any, Any]]:
    if hasattr(groups, "columns"):
        raise UsageError("Expected one column of groups, not a table. Pass table.set_index(NODES)[GROUPS].")
    if not hasattr(groups, "items"):
        raise UsageError(f"Expected a mapping from node to group, not this {type(groups).__name__}.")
    return list(groups.items())


def _name(group: Any) -> str:
    """A missing value turns a column of whole numbers into floats."""
    return str(int(group) if isinstance(group, float) and group.is_integer() else group)

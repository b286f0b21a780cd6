"""An immutable graph: compressed adjacency over string ids."""

from __future__ import annotations

import hashlib
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from importlib import import_module
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coterie import adapters
from coterie._util.files import Place
from coterie._util.notebook import html_table
from coterie._util.options import checked, forwarded
from coterie._util.text import did_you_mean, quoted
from coterie.errors import InputError, NotFoundError
from coterie.nodes import ONLY_IDS, OwnNodes

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Merge = Literal["sum", "max", "min"]

_MERGERS = {"sum": np.add, "max": np.maximum, "min": np.minimum}


@dataclass(frozen=True)
class Look:
    """How a drawing program should show a graph.

    Each sequence runs beside its ids. A colour is ``#RRGGBB``, and the community of a node in none is -1.
    """

    points: Sequence[Sequence[float]]
    radii: Sequence[float]
    colours: Sequence[str]
    communities: Sequence[int]
    names: Mapping[int, str]


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A simple graph whose nodes stand in id order, so that nothing depends on the order of the input.

    Node ``i`` is ``ids[i]`` and its (outgoing) neighbours are ``indices[indptr[i]:indptr[i + 1]]``, ascending. An
    undirected edge appears in both rows. There are no self-loops and no repeated edges. ``attributes`` maps an
    attribute's name to ``{id: value}``, and ``notes`` says what a reader inferred, merged or dropped. A method that
    takes a node takes its id or the caller's own node, which ``own_nodes`` remembers. ``edge_scores`` maps a name to a
    number for each of ``edges()``, or NaN. Files get them, and a graph with other edges does not inherit them.
    The same holds for ``look``, which an export sets.

    >>> graph = Graph.from_edges([("b", "a"), ("b", "c")])
    >>> graph.neighbours("b"), graph.edge_count
    (['a', 'c'], 2)
    """

    ids: tuple[str, ...]
    indptr: Ints
    indices: Ints
    weights: Floats | None = None
    directed: bool = False
    attributes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    own_nodes: OwnNodes = ONLY_IDS
    edge_scores: Mapping[str, Floats] = field(default_factory=dict)
    look: Look | None = None

    def __post_init__(self) -> None:
        for array in (self.indptr, self.indices, self.weights):
            if array is not None:
                array.flags.writeable = False

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Any]],
        *,
        nodes: Iterable[object] = (),
        directed: bool = False,
        attributes: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> Graph:
        """Build a graph from ``(source, target)`` or ``(source, target, weight)`` rows. Ids become strings."""
        index: dict[Any, int] = {}
        for node in nodes:
            index.setdefault(node, len(index))
        sources, targets, weights, weighted = [], [], [], False
        for edge in edges:
            try:
                sources.append(index.setdefault(edge[0], len(index)))
                targets.append(index.setdefault(edge[1], len(index)))
            except TypeError:
                raise InputError(f"The edge {quoted(edge)} must start with two nodes, which are hashable.") from None
            has_weight = len(edge) > 2 and edge[2] is not None
            weights.append(edge[2] if has_weight else 1.0)
            weighted |= has_weight
        given = weights if weighted else None
        ids, own_nodes = OwnNodes.of(index)
        graph = cls.from_arrays(ids, sources, targets, given, directed=directed, attributes=attributes)
        return replace(graph, own_nodes=own_nodes)

    @classmethod
    def from_arrays(
        cls,
        ids: Sequence[str],
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        directed: bool = False,
        attributes: Mapping[str, Mapping[str, Any]] | None = None,
        merge: Merge = "sum",
        in_order: bool = False,
    ) -> Graph:
        """Build a graph from distinct ids and edges given as positions in ``ids``.

        Self-loops are dropped, and repeated edges become one whose weight follows ``merge``. ``in_order`` promises
        that ``ids`` is sorted already.
        """
        count = len(ids)
        tails, heads = _positions(sources), _positions(targets)
        values = None if weights is None else _checked_weights(weights, ids, tails, heads)
        if not in_order:
            order = sorted(range(count), key=ids.__getitem__)
            rank: Ints = np.empty(count, dtype=np.int32)
            rank[order] = np.arange(count)
            ids, tails, heads = [ids[position] for position in order], rank[tails], rank[heads]
        if not (keep := tails != heads).all():
            tails, heads, values = tails[keep], heads[keep], None if values is None else values[keep]
        # These are the largest arrays that a graph ever needs, so they are worked on in place.
        keys: Ints = np.concatenate([tails] if directed else [tails, heads], dtype=np.int64)
        keys *= count
        keys[: len(tails)] += heads
        if not directed:
            keys[len(tails) :] += tails
            values = None if values is None else np.concatenate([values, values])
        keys, values = _distinct(keys, values, merge)
        indptr = np.searchsorted(keys, np.arange(count + 1, dtype=np.int64) * count)
        indices = np.remainder(keys, max(count, 1), out=keys).astype(np.int32)
        return cls(tuple(ids), indptr, indices, values, directed, dict(attributes or {}))

    def __len__(self) -> int:
        return len(self.ids)

    def __contains__(self, node: object) -> bool:
        name = self.own_nodes.id_of(node)
        position = bisect_left(self.ids, name)
        return position < len(self.ids) and self.ids[position] == name

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, each.name) for each in fields(self))

    def __eq__(self, other: object) -> bool:
        """Two graphs are equal when their nodes, edges, weights and direction are."""
        return isinstance(other, Graph) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        kind = ("directed" if self.directed else "undirected") + (", weighted" if self.weighted else "")
        return f"<Graph: {len(self):,} nodes, {self.edge_count:,} edges, {kind}>"

    def _repr_html_(self) -> str:
        names = list(self.attributes)[:5]
        rows = (
            (node, degree, *(self.attributes[name].get(node) for name in names))
            for node, degree in zip(self.ids, self.degrees, strict=True)
        )
        return html_table(repr(self), ("node", "out-degree" if self.directed else "degree", *names), rows, len(self))

    @property
    def edge_count(self) -> int:
        """The number of edges, or of arcs in a directed graph."""
        return len(self.indices) if self.directed else len(self.indices) // 2

    @property
    def weighted(self) -> bool:
        """Whether the edges carry weights."""
        return self.weights is not None

    @cached_property
    def degrees(self) -> Ints:
        """Each node's number of (outgoing) neighbours."""
        return np.diff(self.indptr)

    @cached_property
    def strengths(self) -> Floats:
        """Each node's summed (outgoing) weights; its degree in an unweighted graph."""
        if self.weights is None:
            return self.degrees.astype(np.float64)
        return np.bincount(self.rows(), self.weights, minlength=len(self)).astype(np.float64)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the nodes, edges, weights and direction."""
        digest = hashlib.sha256(b"directed" if self.directed else b"undirected")
        digest.update("\0".join(self.ids).encode("utf-8", "surrogatepass"))
        digest.update(self.indptr.astype("<i8").tobytes() + self.indices.astype("<i4").tobytes())
        if self.weights is not None:
            digest.update(self.weights.astype("<f8").tobytes())
        return digest.hexdigest()

    def position(self, node: object) -> int:
        """Return where ``node`` stands in ``ids``; an unknown id raises an error that offers near matches."""
        node = self.own_nodes.id_of(node)
        if node not in self:
            hint = did_you_mean(node, self.ids, self.attributes.get("label"))
            hint = hint or (f" Its ids look like {quoted(self.ids[0])}." if self.ids else "")
            raise NotFoundError(f"The graph has no node {quoted(node)}.{hint}")
        return bisect_left(self.ids, node)

    def neighbours(self, node: object) -> list[str]:
        """Return the ids that ``node`` links to, in id order."""
        row = self.position(node)
        return [self.ids[other] for other in self.indices[self.indptr[row] : self.indptr[row + 1]].tolist()]

    def rows(self) -> Ints:
        """Return the row of every entry of ``indices``."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.degrees)

    def edge_arrays(self) -> tuple[Ints, Ints, Floats | None]:
        """Return sources, targets and weights, with each undirected edge once."""
        rows = self.rows()
        if self.directed:
            return rows, self.indices, self.weights
        once = rows < self.indices
        return rows[once], self.indices[once], None if self.weights is None else self.weights[once]

    def edges(self) -> list[tuple[str, str]]:
        """Return the edges as pairs of ids, each undirected edge once with the smaller id first."""
        sources, targets, _ = self.edge_arrays()
        return [(self.ids[a], self.ids[b]) for a, b in zip(sources.tolist(), targets.tolist(), strict=True)]

    def undirected(self) -> Graph:
        """Return the graph without direction; the weights of two opposite arcs add up."""
        return self._with_edges(*self.edge_arrays(), directed=False) if self.directed else self

    def reversed(self) -> Graph:
        """Return the graph with every arc turned round."""
        return self._with_edges(self.indices, self.rows(), self.weights, directed=True) if self.directed else self

    def mutual(self) -> Graph:
        """Return the undirected graph of the pairs that link both ways."""
        if not self.directed:
            return self
        rows, columns = self.rows().astype(np.int64), self.indices.astype(np.int64)
        both = np.isin(rows * len(self) + columns, columns * len(self) + rows)
        weights = None if self.weights is None else self.weights[both]
        return self._with_edges(rows[both], columns[both], weights, directed=False)

    def unweighted(self) -> Graph:
        """Return the graph without its weights."""
        return replace(self, weights=None) if self.weighted else self

    def unitless(self) -> Graph:
        """Return the graph with its least positive weight as the unit, whatever unit the weights came in.

        >>> Graph.from_edges([("a", "b", 0.1), ("b", "c", 0.3)]).unitless().edge_arrays()[2].tolist()
        [1.0, 3.0]
        """
        if self.weights is None or not self.weights.any():
            return self
        unit = max(self.weights[self.weights > 0].min(), self.weights.max() * 1e-100)
        # The last bits hold the error of the division, which would settle ties differently for each unit.
        fractions, exponents = np.frexp(self.weights / unit)
        return replace(self, weights=np.ldexp(np.round(fractions * 2.0**44), exponents - 44))

    def subgraph(self, nodes: Iterable[object]) -> Graph:
        """Return the given nodes with the edges among them."""
        keep = np.zeros(len(self), dtype=bool)
        keep[[self.position(node) for node in nodes]] = True
        ids = [self.ids[position] for position in np.flatnonzero(keep).tolist()]
        sources, targets, weights = self.edge_arrays()
        inside, rank = keep[sources] & keep[targets], np.cumsum(keep) - 1
        part = Graph.from_arrays(
            ids,
            rank[sources[inside]],
            rank[targets[inside]],
            None if weights is None else weights[inside],
            directed=self.directed,
            attributes={name: {n: values[n] for n in ids if n in values} for name, values in self.attributes.items()},
            in_order=True,
        )
        return replace(part, own_nodes=self.own_nodes)

    def components(self) -> Ints:
        """Return the number of each node's (weakly) connected component."""
        from scipy.sparse.csgraph import connected_components

        labels: Ints = connected_components(self.unweighted().to_scipy(), directed=False)[1]
        return labels

    def to_scipy(self) -> Any:
        """Return the adjacency matrix as a new ``scipy.sparse.csr_array``."""
        from scipy.sparse import csr_array

        data = np.ones(len(self.indices)) if self.weights is None else self.weights
        return csr_array((data, self.indices, self.indptr), shape=(len(self), len(self)), copy=True)

    def to_networkx(self) -> Any:
        """Return a networkx graph with the weights and node attributes."""
        return adapters.to_networkx(self)

    def to_igraph(self) -> Any:
        """Return an igraph graph whose vertex ``name`` is the id, in the order of ``ids``."""
        return adapters.to_igraph(self)

    def to_pandas(self) -> tuple[Any, Any]:
        """Return a DataFrame of the edges and one of the nodes with their attributes."""
        return adapters.to_pandas(self)

    def to_py2neo(self, label: str = "Node", relationship: str = "LINKS_TO") -> Any:
        """Return a py2neo Subgraph. It needs the ``py2neo`` extra."""
        return adapters.to_py2neo(self, label, relationship)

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
        """Return the map as a matplotlib figure, which a notebook shows.

        Parameters
        ----------
        partition : mapping or list of sets, optional
            The communities. The default is what Leiden finds.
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
        return reporting().plot_graph(self, **options)

    def _with_edges(self, sources: Ints, targets: Ints, weights: Floats | None, *, directed: bool) -> Graph:
        graph = Graph.from_arrays(
            self.ids, sources, targets, weights, directed=directed, attributes=self.attributes, in_order=True
        )
        return replace(graph, own_nodes=self.own_nodes)


def reporting() -> Any:
    """Return the services that draw and report.

    They stand above every value in the layers, so a value cannot import them. Its ``plot`` and ``report``, which spare
    a notebook's user an import, find them here by name when they are called.
    """
    return import_module("coterie.services.reporting")


def _positions(given: ArrayLike) -> Ints:
    array = np.asarray(given)
    return array if array.dtype == np.int32 else array.astype(np.int64, copy=False)


def _checked_weights(weights: ArrayLike, ids: Sequence[str], tails: Ints, heads: Ints) -> Floats:
    try:
        values = np.asarray(weights, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"Edge weights must be numbers ({error}). Correct or remove the weights.") from None
    bad = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
    if len(bad):
        edge = f"{quoted(ids[tails[bad[0]]])} - {quoted(ids[heads[bad[0]]])}"
        raise InputError(
            f"The edge {edge} has weight {values[bad[0]]:g}, but weights must be finite and not negative. "
            "Correct it, or ignore the weights (--unweighted)."
        )
    return values


def _distinct(keys: Ints, values: Floats | None, merge: Merge) -> tuple[Ints, Floats | None]:
    if not len(keys):
        return keys, values
    if values is None:
        keys.sort()
    else:
        # Sorting by weight as well makes each sum independent of the order of the rows.
        order = np.lexsort((values, keys))
        keys, values = keys[order], values[order]
    first = np.concatenate([[True], keys[1:] != keys[:-1]])
    if first.all():
        return keys, values
    return keys[first], None if values is None else _MERGERS[merge].reduceat(values, np.flatnonzero(first))

"""What every result with a value for each node offers: the caller's own nodes as keys."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from coterie._util.text import quoted
from coterie.errors import InputError, UsageError
from coterie.nodes import OwnNodes

if TYPE_CHECKING:
    import pandas as pd

V = TypeVar("V")


class ByNode(Generic[V]):
    """A result that has one value for each of its nodes."""

    own_nodes: OwnNodes
    _value_name: ClassVar[str]

    def _by_id(self) -> Iterable[tuple[str, V]]:
        raise NotImplementedError

    def to_dict(self) -> dict[Any, V]:
        """Return each node's value, keyed by the caller's own nodes.

        Returns
        -------
        dict
            The keys are the nodes of the graph that was passed in, and ids if it came from a file or from Neo4j.
        """
        return {self.own_nodes.node(name): value for name, value in self._by_id()}

    def to_series(self) -> pd.Series:
        """Return each node's value as a pandas Series.

        Returns
        -------
        pandas.Series
            Its index holds the caller's own nodes, so that it lines up with their other tables.
        """
        import pandas as pd

        values = self.to_dict()
        index = pd.Index(list(values), name="node", tupleize_cols=False)
        return pd.Series(list(values.values()), index=index, name=self._value_name)

    def write_to(self, graph: Any, name: str | None = None) -> None:
        """Set each node's value as a node attribute of ``graph``, and remove the attribute from its other nodes.

        Parameters
        ----------
        graph : networkx or igraph graph
            The graph to change. It must hold every node of this result.
        name : str, optional
            The attribute. By default it is ``community`` for a Partition, ``confidence`` for a Community and
            ``visit_order`` for a Run.
        """
        name, values = name or self._value_name, dict(self._by_id())
        if hasattr(graph, "vcount"):
            nodes = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
            graph.vs[name] = self._values_of(nodes, values)
        elif hasattr(graph, "adj"):
            for (_, data), value in zip(graph.nodes(data=True), self._values_of(graph, values), strict=True):
                data.pop(name, None)
                if value is not None:
                    data[name] = value
        else:
            raise UsageError(
                f"Only a networkx or igraph graph can be written to, not a {type(graph).__name__}. Use to_series()."
            )

    def _values_of(self, nodes: Iterable[object], values: Mapping[str, V]) -> list[V | None]:
        ids = [self.own_nodes.id_of(node) for node in nodes]
        if missing := values.keys() - ids:
            raise InputError(
                f"The graph lacks {len(missing):,} of these nodes, such as {quoted(min(missing))}, so nothing was "
                "written. Pass the graph that the result came from."
            )
        return [values.get(name) for name in ids]

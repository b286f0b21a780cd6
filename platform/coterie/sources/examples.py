"""Small classic networks that come with networkx: ``example:karate`` and others."""

from __future__ import annotations

from coterie.convert import from_networkx
from coterie.graph import Graph
from coterie.options import require_choice

# The karate club is studied without the weights that networkx gives it.
_EXAMPLES = {
    "karate": ("karate_club_graph", None),
    "lesmis": ("les_miserables_graph", "weight"),
    "florentine": ("florentine_families_graph", None),
    "davis": ("davis_southern_women_graph", None),
}


def example_graph(name: str) -> Graph:
    """Return the example called ``name``.

    >>> example_graph("karate")
    <Graph: 34 nodes, 78 edges, undirected>
    """
    import networkx as nx

    require_choice("The example", name, _EXAMPLES)
    builder, weight = _EXAMPLES[name]
    return from_networkx(getattr(nx, builder)(), weight)

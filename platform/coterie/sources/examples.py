"""Small classic networks that come with networkx: ``example:karate`` and others."""

from __future__ import annotations

from dataclasses import replace

from coterie._util.options import require_choice
from coterie.convert import from_networkx
from coterie.graph import Graph
from coterie.nodes import ONLY_IDS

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
    # Like a file, an example is named by text and has no nodes of the caller's.
    return replace(from_networkx(getattr(nx, builder)(), weight), own_nodes=ONLY_IDS)

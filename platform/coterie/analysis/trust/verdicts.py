"""What the test of a partition finds, and how that is said."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from coterie.graph import Graph
from coterie.partition import Partition

ROBUST, FRAGILE, CHANCE = VERDICTS = ("robust", "fragile", "chance")
RUNS, LEFT_OUT = 10, 0.1
"""So many graphs are shuffled, and so many lose this share of their links."""
STABLE = 0.5
"""From this mean Jaccard score on, a community's best match is more like it than not."""
MOST_UNASKED = 50_000
"""Up to so many links, a test takes a few seconds, and is made wherever communities are shown."""
_FEW_NODES = 20
_THIN = 3
"""Below this mean degree a graph is close to a tree, and its shuffles fall into pieces as clear as any communities."""


@dataclass(frozen=True)
class Trust:
    """Each community's ``stability`` and verdict, and the partition's ``modularity`` beside that of shuffled graphs.

    ``note`` says why the test can tell little, if so. ``members`` has the share of runs in which each node stayed with
    its community, unless the result was read from the store.
    """

    stability: Mapping[int, float]
    verdicts: Mapping[int, str]
    modularity: float
    modularity_by_chance: float
    note: str | None
    random_seed: int
    members: Mapping[str, float] = field(default_factory=dict)

    def shares(self, found: Partition) -> dict[str, float]:
        """Return for each verdict the share of the members of ``found`` whose community has it."""
        return _shares(found, self.verdicts)

    def sentence(self, found: Partition) -> str:
        """Say in plain words how many of the members are in communities that can be trusted."""
        shares = self.shares(found)
        if shares[CHANCE] == 1:
            said = "No community stands out from what a random graph with the same degrees shows."
        else:
            parts = {
                ROBUST: "in robust communities",
                FRAGILE: "in fragile ones",
                CHANCE: "in ones that chance explains",
            }
            said = f"Of the nodes, {shares[ROBUST]:.0%} lie {parts.pop(ROBUST)}"
            said += "".join(
                f", {shares[verdict]:.0%} {words}" for verdict, words in parts.items() if round(shares[verdict], 2)
            )
            said += "."
        return f"{said} {self.note}" if self.note else said


def caveat(graph: Graph, found: Partition, verdicts: Mapping[int, str]) -> str | None:
    """Say why the verdicts on a partition of ``graph`` tell little, if that is so."""
    if not graph.edge_count:
        return "There are no links, so there is nothing to test."
    if found.count == 1 and len(found) == len(graph):
        return "One community holds every node, so there is no border to test."
    if _shares(found, verdicts)[ROBUST] >= 0.5:
        return None
    if len(graph) < _FEW_NODES:
        return f"With {len(graph)} nodes the graph is too small to tell communities from chance."
    degree = 2 * graph.undirected().edge_count / len(graph)
    if degree < _THIN:
        return f"With {degree:.1f} links a node the graph is too thin to tell: real communities would look the same."
    return None


def _shares(found: Partition, verdicts: Mapping[int, str]) -> dict[str, float]:
    sizes = dict.fromkeys(VERDICTS, 0)
    for number, size in found.sizes.items():
        sizes[verdicts.get(number, CHANCE)] += size
    return {verdict: size / (sum(sizes.values()) or 1) for verdict, size in sizes.items()}

"""What changed between two snapshots of a network, going only by what each of them fetched."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

from coterie.analysis.common.matching import overlaps

Link = tuple[str, str]


@dataclass(frozen=True)
class Snapshot:
    """What one crawl knows.

    ``listed`` holds the visited nodes whose lists are whole, and ``gone`` the nodes that the source said do not exist.
    ``direction`` says whose list shows an arc. It is ``either`` if that is not known, and None where arcs were read as
    undirected links. A ``whole`` snapshot has every node and link of its network.
    """

    nodes: Set[str]
    visited: Set[str]
    listed: Set[str]
    gone: Set[str]
    links: Set[Link]
    direction: str | None
    whole: bool

    def lacks_for_sure(self, link: Link, other: Snapshot) -> bool:
        """Say whether this snapshot would have shown a link of ``other``, had it been there."""
        if self.whole or any(end in self.gone for end in link):
            return True
        if self.direction in ("out", "in"):
            return link[self.direction == "in"] in self.listed
        if self.direction == "either":
            return all(end in self.listed for end in link)
        if self.direction is not None:
            return any(end in self.listed for end in link)
        return all(end in self.listed for end in link if end in other.visited)

    def lacks_node(self, node: str) -> bool:
        """Say whether a node is known not to exist."""
        return node in self.gone or (self.whole and node not in self.nodes)


def differences(before: Snapshot, after: Snapshot) -> dict[str, Any]:
    """Return the nodes and links that came and went, and what cannot be told as it was not fetched both times."""
    new, old = after.links - before.links, before.links - after.links
    added = sorted(link for link in new if before.lacks_for_sure(link, after))
    removed = sorted(link for link in old if after.lacks_for_sure(link, before))
    newly_linked = {end for link in added for end in link} - before.nodes
    came = {node for node in after.nodes - after.gone if before.lacks_node(node) or node in newly_linked}
    went = {node for node in before.nodes - before.gone if after.lacks_node(node)}
    return {
        "nodes_added": sorted(came),
        "nodes_removed": sorted(went),
        "links_added": added,
        "links_removed": removed,
        "nodes_not_fetched": sorted(before.visited - after.visited - went),
        "nodes_newly_fetched": sorted(after.visited - before.visited - came),
        "links_not_compared": len(new) + len(old) - len(added) - len(removed),
    }


def movers(before: Mapping[str, int], after: Mapping[str, int]) -> list[dict[str, Any]]:
    """Return the nodes that are not where most of their earlier community is now.

    >>> movers({"a": 0, "b": 0, "c": 0, "d": 1}, {"a": 5, "b": 5, "c": 7, "d": 7})
    [{'id': 'c', 'before': 0, 'after': 7}]
    """
    moves = [(node, number, after[node]) for node, number in sorted(before.items()) if node in after]
    successor: dict[int, int] = {}
    for old, new in overlaps((old, new) for _, old, new in moves):
        successor.setdefault(old, new)
    return [{"id": node, "before": old, "after": new} for node, old, new in moves if successor[old] != new]


def near_changes(
    moved: list[dict[str, Any]], groups: Sequence[Mapping[str, int]], found: Mapping[str, Any]
) -> list[Any]:
    """Keep the moves out of or into a community in which ``differences`` has ``found`` a change.

    ``groups`` are the two partitions. Any other move comes from the order of the visits, and not from the network.
    """
    changed = {*found["nodes_added"], *found["nodes_removed"]}
    changed.update(*found["links_added"], *found["links_removed"])
    old, new = ({numbers[node] for node in changed if node in numbers} for numbers in groups)
    return [move for move in moved if move["before"] in old or move["after"] in new]

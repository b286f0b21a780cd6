"""Mutual Friend Crawling."""

from __future__ import annotations

from coterie.analysis.reference import reference_score
from coterie.strategies.ranked import Ranked


class MutualFriends(Ranked):
    """Fetch the frontier node with the highest reference score; on a tie, the one discovered first.

    The score is the node's links from visited nodes divided by its degree, or summed weights divided by strength.
    It rises inside a community and falls at its border, so communities are finished one after another.

    Blenn, Doerr, van Kester and Van Mieghem, "Crawling and Detecting Community Structure in Online Social Networks
    Using Local Information", Networking 2012.

    >>> import coterie, networkx as nx
    >>> coterie.crawl(nx.barbell_graph(3, 0), seeds=[0], strategy="mfc").order
    ['0', '1', '2', '3', '4', '5']
    """

    replays_in_bulk = True

    def score(self, node: int) -> float:
        seen = self.seen
        # This is ``seen.reference_score`` without its call, in the crawl's busiest line.
        return reference_score(
            seen.links[node], seen.link_weight[node], seen.degree[node] or 0, seen.strength[node] or 0
        )

    def degrees_wanted(self, batch: int) -> list[int]:
        return self.new_without_degree()

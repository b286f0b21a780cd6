"""Mutual Friend Crawling."""

from __future__ import annotations

from coterie.strategies.ranked import Ranked


class MutualFriends(Ranked):
    """Fetch the frontier node with the highest reference score; on a tie, the one discovered first.

    The score is the node's links from visited nodes divided by its degree, or summed weights divided by strength.
    Where links are followed one way, those are the reverse ones, such as an account's followers.
    It rises inside a community and falls at its border, so communities are finished one after another.

    Blenn, Doerr, van Kester and Van Mieghem, "Crawling and Detecting Community Structure in Online Social Networks
    Using Local Information", Networking 2012.

    >>> import coterie, networkx as nx
    >>> coterie.crawl(nx.barbell_graph(3, 0), seeds=[0], strategy="mfc").order
    ['0', '1', '2', '3', '4', '5']
    """

    def score(self, node: int) -> float:
        return self.seen.reference_score(node)

    def degrees_wanted(self, batch: int) -> list[int]:
        return self.new_without_degree()

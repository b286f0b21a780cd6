"""The reference score, by which Mutual Friend Crawling chooses. Cypher's copy is the query ``frontier``."""

from __future__ import annotations

UNSEEN_LINKS = 10
"""How many further links a node is assumed to have when its reported degree is missing or impossible."""


def reference_score(links: float, weight: float, degree: float, strength: float) -> float:
    """Return the share of a node's links, by weight, that come from visited nodes.

    ``links`` and ``weight`` count what comes from visited nodes, and ``degree`` and ``strength`` are the node's
    totals, or 0 if unknown. A degree that is unknown or below the links seen is taken as those plus UNSEEN_LINKS.

    >>> reference_score(2, 2.0, 8, 0.0), reference_score(2, 3.0, 8, 4.0), reference_score(10, 10.0, 0, 0.0)
    (0.25, 0.75, 0.5)
    """
    if not degree or degree < links:
        return links / (links + UNSEEN_LINKS)
    return min(1.0, weight / strength) if strength else links / degree

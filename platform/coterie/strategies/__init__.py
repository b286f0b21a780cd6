"""Which node to fetch next."""

from __future__ import annotations

from coterie.registry import Registry
from coterie.strategies.base import Strategy

STRATEGIES: Registry[type[Strategy]] = Registry(
    "strategy",
    "coterie.strategies",
    {
        "mfc": "coterie.strategies.mfc:MutualFriends",
        "bfs": "coterie.strategies.traversal:BreadthFirst",
        "dfs": "coterie.strategies.traversal:DepthFirst",
    },
)

__all__ = ["STRATEGIES", "Strategy"]

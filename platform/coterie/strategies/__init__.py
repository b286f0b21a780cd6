"""Which node to fetch next."""

from __future__ import annotations

from coterie.registry import Registry
from coterie.strategies.base import Strategy

STRATEGIES: Registry[type[Strategy]] = Registry(
    "strategy",
    "coterie.strategies",
    {
        "mfc": "coterie.strategies.mfc:MutualFriends",
        "focus": "coterie.strategies.focus:Focus",
        "bfs": "coterie.strategies.traversal:BreadthFirst",
        "dfs": "coterie.strategies.traversal:DepthFirst",
        "best-first": "coterie.strategies.pagerank:BestFirst",
        "random-walk": "coterie.strategies.walks:RandomWalk",
        "metropolis": "coterie.strategies.walks:MetropolisWalk",
        "forest-fire": "coterie.strategies.walks:ForestFire",
        "uniform": "coterie.strategies.uniform:Uniform",
        "greedy": "coterie.strategies.targets:Greedy",
        "random": "coterie.strategies.targets:Random",
        "ncut": "coterie.strategies.netdiscover:NormalisedCut",
        "modularity": "coterie.strategies.netdiscover:Modularity",
        "entropy-degree": "coterie.strategies.netdiscover:EntropyDegree",
        "flow": "coterie.strategies.flow:MaximumFlow",
        "centrality": "coterie.strategies.closeness:CentralityGrowth",
    },
)

__all__ = ["STRATEGIES", "Strategy"]

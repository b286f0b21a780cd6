"""Which node to fetch next."""

from __future__ import annotations

from coterie._util.registry import Registry
from coterie.strategies.base import Strategy

STRATEGIES: Registry[type[Strategy]] = Registry(
    "strategy",
    "coterie.strategies",
    {
        "mfc": "coterie.strategies.mfc:MutualFriends",
        "focus": "coterie.strategies.community.focus:Focus",
        "bfs": "coterie.strategies.traversal:BreadthFirst",
        "dfs": "coterie.strategies.traversal:DepthFirst",
        "best-first": "coterie.strategies.pagerank:BestFirst",
        "random-walk": "coterie.strategies.walks:RandomWalk",
        "metropolis": "coterie.strategies.walks:MetropolisWalk",
        "forest-fire": "coterie.strategies.walks:ForestFire",
        "uniform": "coterie.strategies.uniform:Uniform",
        "greedy": "coterie.strategies.targets.base:Greedy",
        "random": "coterie.strategies.targets.base:Random",
        "ncut": "coterie.strategies.targets.netdiscover:NormalisedCut",
        "modularity": "coterie.strategies.targets.netdiscover:Modularity",
        "entropy-degree": "coterie.strategies.targets.netdiscover:EntropyDegree",
        "flow": "coterie.strategies.community.flow:MaximumFlow",
        "centrality": "coterie.strategies.community.centrality_growth:CentralityGrowth",
    },
)

__all__ = ["STRATEGIES", "Strategy"]

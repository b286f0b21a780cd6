"""Crawl a network community by community into Neo4j, and analyse it there.

Names are imported on first use, which keeps the command line quick.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

if TYPE_CHECKING:
    from coterie.analysis.detectors import detect as detect
    from coterie.analysis.measures import compare as compare
    from coterie.analysis.naming.describing import describe as describe
    from coterie.community import Community as Community
    from coterie.crawling.run import Run as Run
    from coterie.errors import CoterieError as CoterieError
    from coterie.formats import read_graph as read_graph
    from coterie.formats import read_labels as read_labels
    from coterie.formats import write_graph as write_graph
    from coterie.graph import Graph as Graph
    from coterie.lab.generators import generate as generate
    from coterie.partition import Partition as Partition
    from coterie.services.crawl.estimating import estimate as estimate
    from coterie.services.crawl.memory import crawl as crawl
    from coterie.services.database import Database as Database
    from coterie.services.database import connect as connect
    from coterie.services.exchange.inspecting import inspect as inspect
    from coterie.services.identify.identifying import identify as identify
    from coterie.services.querying import queries as queries
    from coterie.services.reporting import report_result as report_result
    from coterie.services.trust.testing import robustness as robustness

_HOMES = {
    "Community": "community",
    "CoterieError": "errors",
    "Database": "services.database",
    "Graph": "graph",
    "Partition": "partition",
    "Run": "crawling.run",
    "compare": "analysis.measures",
    "connect": "services.database",
    "crawl": "services.crawl.memory",
    "describe": "analysis.naming.describing",
    "detect": "analysis.detectors",
    "estimate": "services.crawl.estimating",
    "generate": "lab.generators",
    "identify": "services.identify.identifying",
    "inspect": "services.exchange.inspecting",
    "queries": "services.querying",
    "read_graph": "formats",
    "read_labels": "formats",
    "report_result": "services.reporting",
    "robustness": "services.trust.testing",
    "write_graph": "formats",
}
__all__ = [
    "Community",
    "CoterieError",
    "Database",
    "Graph",
    "Partition",
    "Run",
    "compare",
    "connect",
    "crawl",
    "describe",
    "detect",
    "estimate",
    "generate",
    "identify",
    "inspect",
    "queries",
    "read_graph",
    "read_labels",
    "report_result",
    "robustness",
    "write_graph",
]


if not TYPE_CHECKING:
    # A type checker that saw this function would let any misspelt name pass.
    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'coterie' has no attribute {name!r}")
        return getattr(import_module(f"coterie.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

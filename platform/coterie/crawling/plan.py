"""What a crawl was asked to do."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from coterie.options import require_range


@dataclass(frozen=True)
class Plan:
    """Everything that decides a crawl's result, besides its source. All values can be written as JSON.

    ``options`` go to the strategy. ``max_time`` counts seconds for each run, and the other limits count over the whole
    crawl. ``max_neighbours`` keeps a random sample of that many links of a hub.
    """

    seeds: tuple[str, ...] = ()
    strategy: str = "mfc"
    options: Mapping[str, Any] = field(default_factory=dict)
    labels: str = "drops"
    random_seed: int = 0
    workers: int | None = None
    all_components: bool = False
    max_nodes: int | None = None
    max_depth: int | None = None
    max_neighbours: int | None = None
    max_time: float | None = None
    budget: float | None = None

    def __post_init__(self) -> None:
        seeds = [self.seeds] if isinstance(self.seeds, str | int) else self.seeds  # type: ignore[unreachable,unused-ignore]
        object.__setattr__(self, "seeds", tuple(dict.fromkeys(str(seed) for seed in seeds)))
        require_range("workers", self.workers, 1, 1024)
        require_range("max_nodes", self.max_nodes, 1)
        require_range("max_depth", self.max_depth, 0)
        require_range("max_neighbours", self.max_neighbours, 1)
        require_range("max_time", self.max_time, 0)
        require_range("budget", self.budget, 0)

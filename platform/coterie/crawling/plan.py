"""What a crawl was asked to do."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from coterie._util.options import require_range
from coterie.conditions import Condition
from coterie.errors import UsageError
from coterie.nodes import node_list


@dataclass(frozen=True)
class Plan:
    """Everything that decides a crawl's result, besides its source. All values can be written as JSON.

    ``options`` go to the strategy. ``max_time`` counts seconds for each run, and the other limits count over the whole
    crawl. ``max_neighbours`` keeps a random sample of that many links of a hub. ``exclude`` and ``where`` are the
    steering that the crawl starts with.

    The option ``targets`` names seeds that are to be clustered, into as many groups as the option ``clusters`` says.
    The strategy defaults to ``greedy`` for targets, ``focus`` with ``until_complete``, ``text`` or ``about``,
    and else ``mfc``. The labels default to ``targets`` for targets, and else ``refined``.
    """

    seeds: tuple[str, ...] = ()
    strategy: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    labels: str = ""
    random_seed: int = 0
    workers: int | None = None
    all_components: bool = False
    max_nodes: int | None = None
    max_depth: int | None = None
    max_neighbours: int | None = None
    max_time: float | None = None
    budget: float | None = None
    exclude: tuple[str, ...] = ()
    where: str | None = None

    def __post_init__(self) -> None:
        options, seeds = dict(self.options), _names(self.seeds)
        if targets := _names(options.pop("targets", ())):
            if seeds or "clusters" not in options:
                raise UsageError("Targets take the place of seeds, and need a number of clusters (--clusters).")
            seeds = targets
        settled = {
            "seeds": seeds,
            "exclude": _names(self.exclude),
            "options": options,
            "strategy": self.strategy or default_strategy(options),
            "labels": self.labels or ("targets" if "clusters" in options else "refined"),
        }
        for name, value in settled.items():
            object.__setattr__(self, name, value)
        if "clusters" in options and not 1 <= options["clusters"] <= len(seeds):
            raise UsageError(
                f"{len(seeds):,} targets cannot form {options['clusters']} clusters. "
                "Ask for 1 or more, but no more than there are targets (--target)."
            )
        if self.where:
            Condition(self.where)
        require_range("workers", self.workers, 1, 1024)
        require_range("max_nodes", self.max_nodes, 1)
        require_range("max_depth", self.max_depth, 0)
        require_range("max_neighbours", self.max_neighbours, 1)
        require_range("max_time", self.max_time, 0)
        require_range("budget", self.budget, 0)

    @classmethod
    def from_parameters(cls, stored: Mapping[str, Any]) -> Plan:
        """Return the plan among a crawl's stored parameters. Fields that its release lacked keep their defaults."""
        return cls(**{each.name: stored[each.name] for each in fields(cls) if each.name in stored})


def default_strategy(options: Mapping[str, Any], *, live: bool = False) -> str:
    """Return the strategy that suits the settings given, on a ``live`` source or another."""
    if {"clusters", "targets"} & options.keys():
        return "greedy"
    if any(options.get(name) for name in ("until_complete", "text", "about")):
        return "focus"
    # The labels `drops` read the falls of the reference score, which only mfc goes by.
    return "focus" if live and options.get("labels") != "drops" else "mfc"


def _names(nodes: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(str, node_list(nodes))))

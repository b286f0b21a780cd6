"""``crawl`` and ``resume``."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from coterie_cli.arguments import (
    CRAWLING,
    Crawl,
    Directed,
    Json,
    NewName,
    Options,
    RandomSeed,
    Weighted,
    pairs,
    seconds,
)
from coterie_cli.summary import show_outcome

app = typer.Typer()

_LIMITS, _SOURCE = "Limits", "Source"
MaxNodes = Annotated[int | None, typer.Option(help="Stop at this many visited nodes.", rich_help_panel=_LIMITS)]
Budget = Annotated[
    float | None, typer.Option(help="Never spend more; a request costs 1 by default.", rich_help_panel=_LIMITS)
]
MaxDepth = Annotated[int | None, typer.Option(help="Stay within this many links of a seed.", rich_help_panel=_LIMITS)]
MaxTime = Annotated[str | None, typer.Option(help="Stop after this long: 90s, 15m, 2h.", rich_help_panel=_LIMITS)]
AllComponents = Annotated[
    bool, typer.Option("--all-components", help="Go on through every component of a graph.", rich_help_panel=_LIMITS)
]


@app.command(rich_help_panel=CRAWLING)
def crawl(
    source: Annotated[str, typer.Argument(help="A file, example:karate, or crawl:NAME.")],
    name: NewName,
    seed: Annotated[list[str] | None, typer.Option(help="Where to start; may be repeated.")] = None,
    strategy: Annotated[str | None, typer.Option(help="Which node to fetch next: mfc (default), bfs, dfs.")] = None,
    labels: Annotated[str | None, typer.Option(help="Live labels: drops (default) or none.")] = None,
    random_seed: RandomSeed = 0,
    workers: Annotated[int | None, typer.Option(help="Fetch this many nodes together.")] = None,
    max_nodes: MaxNodes = None,
    budget: Budget = None,
    max_depth: MaxDepth = None,
    max_time: MaxTime = None,
    max_neighbours: Annotated[
        int | None, typer.Option(help="Keep at most this many links of a hub.", rich_help_panel=_LIMITS)
    ] = None,
    all_components: AllComponents = False,
    direction: Annotated[
        str | None, typer.Option(help="Which arcs to follow: out, in, both or mutual.", rich_help_panel=_SOURCE)
    ] = None,
    directed: Directed = None,
    weighted: Weighted = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Crawl a network into Neo4j, community by community. Ctrl-C pauses.

    Example: coterie crawl example:karate --name karate --seed 0
    """
    from coterie.services import crawling
    from coterie.services.server import connected

    settings: dict[str, Any] = {
        "seeds": seed,
        "strategy": strategy,
        "labels": labels,
        "random_seed": random_seed,
        "workers": workers,
        "max_nodes": max_nodes,
        "budget": budget,
        "max_depth": max_depth,
        "max_time": seconds(max_time),
        "max_neighbours": max_neighbours,
        "all_components": all_components,
        "direction": direction,
        "directed": directed,
        "weighted": weighted,
    }
    with connected() as store:
        show_outcome(crawling.crawl(store, source, name, **{**settings, **pairs(option)}), as_json)


@app.command(rich_help_panel=CRAWLING)
def resume(
    name: Crawl,
    max_nodes: MaxNodes = None,
    budget: Budget = None,
    max_depth: MaxDepth = None,
    max_time: MaxTime = None,
    all_components: AllComponents = False,
    source: Annotated[str | None, typer.Option(help="Where the source file is now, if it has moved.")] = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Go on with a crawl that was paused, killed or limited. Limits count from the crawl's start.

    Example: coterie resume karate --max-nodes 500
    """
    from coterie.services import crawling
    from coterie.services.server import connected

    with connected() as store:
        record = crawling.resume(
            store,
            name,
            max_nodes=max_nodes,
            budget=budget,
            max_depth=max_depth,
            max_time=seconds(max_time),
            all_components=all_components or None,
            source=source,
            **pairs(option),
        )
    show_outcome(record, as_json)

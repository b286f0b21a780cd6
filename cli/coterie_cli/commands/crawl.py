"""``crawl`` and ``resume``."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated

import typer

import coterie
from coterie_cli.arguments import (
    CRAWLING,
    Cluster,
    Crawl,
    Directed,
    Holding,
    Json,
    NewName,
    Options,
    RandomSeed,
    Weighted,
    keywords,
    seconds,
)
from coterie_cli.reading import (
    Column,
    Delimiter,
    EdgesWhere,
    Encoding,
    FileFormat,
    Header,
    LabelColumn,
    MaxAuthors,
    MinWeight,
    Network,
    Nodes,
    Project,
    Sheet,
    Split,
    Synonyms,
    TwoMode,
    Weight,
)
from coterie_cli.summary import show_outcome

app = typer.Typer()

_LIMITS, _STEERING, _SOURCE, _TARGETS = "Limits", "Steering", "Source", "Clustering target nodes"
_SOURCES = (
    "A file or several exports of papers, example:karate, crawl:NAME, neo4j:LABEL, api:SPEC.toml, bluesky, "
    "mastodon, github, openalex, wikipedia, web or wayback:YEAR."
)
_STRATEGIES = (
    "Which node to fetch next: focus (the default for live sources), mfc (the default for others), bfs, dfs, "
    "best-first, random-walk, metropolis, forest-fire, uniform; for targets: greedy (default), random, ncut, "
    "modularity, entropy-degree."
)
MaxNodes = Annotated[int | None, typer.Option(help="Stop at this many visited nodes.", rich_help_panel=_LIMITS)]
Budget = Annotated[
    float | None, typer.Option(help="Never spend more; a request costs 1 by default.", rich_help_panel=_LIMITS)
]
MaxDepth = Annotated[int | None, typer.Option(help="Stay within this many links of a seed.", rich_help_panel=_LIMITS)]
MaxTime = Annotated[str | None, typer.Option(help="Stop after this long: 90s, 15m, 2h.", rich_help_panel=_LIMITS)]
AllComponents = Annotated[
    bool, typer.Option("--all-components", help="Go on through every component of a graph.", rich_help_panel=_LIMITS)
]
SeedsFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="A file with one seed a line, or a RIS or BibTeX library.", rich_help_panel=_STEERING
    ),
]
Exclude = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ID", help="Neither fetch this node nor count its links; may be repeated.", rich_help_panel=_STEERING
    ),
]
Where = Annotated[
    str | None,
    typer.Option(
        metavar="CONDITION",
        help="Exclude the nodes that do not meet this, such as \"year >= 2015 and lang == 'en'\".",
        rich_help_panel=_STEERING,
    ),
]


@app.command(rich_help_panel=CRAWLING)
def crawl(
    source: Annotated[list[str], typer.Argument(metavar="SOURCE...", help=_SOURCES)],
    name: NewName,
    seed: Annotated[list[str] | None, typer.Option(help="Where to start; may be repeated.")] = None,
    strategy: Annotated[str | None, typer.Option(help=_STRATEGIES)] = None,
    labels: Annotated[str | None, typer.Option(help="Live labels: refined (default), drops or none.")] = None,
    random_seed: RandomSeed = 0,
    workers: Annotated[int | None, typer.Option(help="Fetch this many nodes together.")] = None,
    seeds_file: SeedsFile = None,
    exclude: Exclude = None,
    where: Where = None,
    text: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ATTRIBUTE", help="Let focus weigh the words in this; may be repeated.", rich_help_panel=_STEERING
        ),
    ] = None,
    about: Annotated[
        str | None, typer.Option(metavar="WORDS", help="Start focus from this topic.", rich_help_panel=_STEERING)
    ] = None,
    max_nodes: MaxNodes = None,
    budget: Budget = None,
    max_depth: MaxDepth = None,
    max_time: MaxTime = None,
    max_neighbours: Annotated[
        int | None,
        typer.Option(
            help="Keep at most this many links of a node: a sample, or the first ones if more pages would be needed.",
            rich_help_panel=_LIMITS,
        ),
    ] = None,
    all_components: AllComponents = False,
    until_complete: Annotated[
        bool, typer.Option("--until-complete", help="Stop when the seeds' community is found.", rich_help_panel=_LIMITS)
    ] = False,
    target: Annotated[
        list[str] | None,
        typer.Option(help="A node to cluster, or a file of them; may be repeated.", rich_help_panel=_TARGETS),
    ] = None,
    clusters: Annotated[int | None, typer.Option(help="How many clusters to form.", rich_help_panel=_TARGETS)] = None,
    costs: Annotated[
        str | None, typer.Option(help="Each node's cost in a graph: a table, or an attribute.", rich_help_panel=_SOURCE)
    ] = None,
    base_url: Annotated[
        str | None, typer.Option(help="Use this address for the service.", rich_help_panel=_SOURCE)
    ] = None,
    delay: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Seconds between requests to one host.", rich_help_panel=_SOURCE),
    ] = None,
    contact: Annotated[
        str | None, typer.Option(help="How operators can reach you; goes into the User-Agent.", rich_help_panel=_SOURCE)
    ] = None,
    cache: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Keep replies in this folder, and reuse them for free.", rich_help_panel=_SOURCE
        ),
    ] = None,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A TOML file of web crawl rules.", rich_help_panel=_SOURCE)
    ] = None,
    anonymize: Annotated[
        bool, typer.Option("--anonymize", help="Store keyed hashes, and no real id or name.", rich_help_panel=_SOURCE)
    ] = False,
    direction: Annotated[
        str | None, typer.Option(help="Which arcs to follow: out, in, both or mutual.", rich_help_panel=_SOURCE)
    ] = None,
    directed: Directed = None,
    weighted: Weighted = None,
    two_mode: TwoMode = None,
    project: Project = None,
    network: Network = None,
    split: Split = None,
    label_column: LabelColumn = None,
    edges_where: EdgesWhere = None,
    min_weight: MinWeight = None,
    synonyms: Synonyms = None,
    max_authors: MaxAuthors = None,
    nodes: Nodes = None,
    file_format: FileFormat = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    header: Header = None,
    sheet: Sheet = None,
    source_column: Column = None,
    target_column: Column = None,
    weight: Weight = None,
    cluster: Cluster = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Crawl a network into Neo4j, community by community. Ctrl-C pauses.

    Example: coterie crawl example:karate --name karate --seed 0
    """
    settings = keywords(
        locals(),
        but=("seed", "seeds_file", "target", "file_format"),
        format=file_format,
        seeds=_seeds(seed, seeds_file),
        targets=Path(target[0]) if target and len(target) == 1 and os.path.isfile(target[0]) else target,
        max_time=seconds(max_time),
        until_complete=until_complete or None,
        anonymize=anonymize or None,
        cache=cache and str(cache),
        config=config and str(config),
    )
    with coterie.connect() as db:
        show_outcome(db.crawl(**settings), as_json)


@app.command(rich_help_panel=CRAWLING)
def resume(
    name: Crawl,
    max_nodes: MaxNodes = None,
    budget: Budget = None,
    max_depth: MaxDepth = None,
    max_time: MaxTime = None,
    all_components: AllComponents = False,
    source: Annotated[str | None, typer.Option(help="Where the source file is now, if it has moved.")] = None,
    seed: Annotated[
        list[str] | None, typer.Option(help="A further seed; may be repeated.", rich_help_panel=_STEERING)
    ] = None,
    seeds_file: SeedsFile = None,
    exclude: Exclude = None,
    where: Where = None,
    retry_unavailable: Annotated[
        bool, typer.Option("--retry-unavailable", help="Fetch the unavailable nodes again.", rich_help_panel=_STEERING)
    ] = False,
    community: Annotated[
        str | None,
        typer.Option(help="Spend what the limits allow on finishing this community.", rich_help_panel=_STEERING),
    ] = None,
    partition: Holding = None,
    cluster: Cluster = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Go on with a crawl that was paused, killed or limited. Limits count from the crawl's start.

    Example: coterie resume demo --max-nodes 500
    """
    settings = keywords(
        locals(),
        but=("seed", "seeds_file"),
        seeds=_seeds(seed, seeds_file),
        max_time=seconds(max_time),
        all_components=all_components or None,
    )
    with coterie.connect() as db:
        show_outcome(db.resume(**settings), as_json)


def _seeds(named: list[str] | None, file: Path | None) -> list[str | Path] | None:
    return [*(named or ()), *([file] if file else ())] or None

"""``detect``, ``communities`` and ``compare``."""

from __future__ import annotations

from typing import Annotated, Any

import typer

import coterie
from coterie.errors import UsageError
from coterie_cli.arguments import (
    ANALYSIS,
    DEFAULT_PARTITION,
    SHOWN_ROWS,
    Cluster,
    Crawl,
    Force,
    Frontier,
    Json,
    Limit,
    Options,
    RandomSeed,
    Unweighted,
    keywords,
    named_partition,
    pairs,
)
from coterie_cli.flags import Csv, one_format, refuse
from coterie_cli.output import command, say, show_csv, show_json, show_record, show_table

app = typer.Typer()

_METHODS = (
    "leiden, consensus, louvain, fast-greedy, walktrap, spinglass, girvan-newman, infomap, lpa, fnca, bibliometric, "
    "bibliometric-threshold, centrality-drop, agglomerative, divisive, spectral, hits or bkn."
)


@app.command(rich_help_panel=ANALYSIS)
def detect(
    name: Crawl,
    method: Annotated[str, typer.Option("--method", "-m", help=_METHODS)] = "leiden",
    partition: Annotated[
        str | None,
        typer.Option("--as", metavar="PARTITION", help="The name to store it under; by default the method's."),
    ] = None,
    k: Annotated[
        int | None, typer.Option("--clusters", "--k", "-k", help="The number of communities, if the method takes one.")
    ] = None,
    start_from: Annotated[
        str | None,
        typer.Option("--from", metavar="PARTITION", help="Start from this stored partition, and keep its numbers."),
    ] = None,
    inside: Annotated[
        str | None, typer.Option(metavar="PARTITION", help="Divide each community of this stored partition.")
    ] = None,
    community: Annotated[
        str | None, typer.Option(help="With --inside, divide only this one, by number or name.")
    ] = None,
    random_seed: RandomSeed = 0,
    frontier: Frontier = False,
    unweighted: Unweighted = False,
    force: Force = False,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Find a crawl's communities and store them as a partition, replacing one of the same name.

    Example: coterie detect demo --method walktrap -k 2 --as halves
    """
    from coterie.analysis.detectors import settings

    chosen = settings(method, pairs(option) if k is None else {**pairs(option, taken=["k"]), "k": k})
    flags: dict[str, Any] = {"frontier": frontier, "weighted": not unweighted, "force": force, "start_from": start_from}
    flags |= {"inside": inside, "community": community}
    with coterie.connect() as db:
        record = db.detect(name, method, partition, random_seed=random_seed, **flags, **chosen)
    show_record(record, as_json)
    if not as_json:
        say(f"\nSee them with: {command('communities', name, record['partition'], *['--frontier'] * frontier)}")
        say(f"Learn what they are about with: {command('describe', name, '--partition', record['partition'])}")


@app.command(rich_help_panel=ANALYSIS)
def communities(
    name: Crawl,
    partition: Annotated[
        str,
        typer.Argument(help=f"A stored partition. {DEFAULT_PARTITION}", callback=named_partition, show_default=False),
    ] = "live",
    limit: Limit = None,
    frontier: Frontier = False,
    unweighted: Unweighted = False,
    as_csv: Csv = False,
    as_json: Json = False,
) -> None:
    """Score a partition as a whole, and its communities, largest first.

    Example: coterie communities demo club
    """

    one_format(as_csv, as_json)
    with coterie.connect() as db:
        rows = db.communities(name, partition, frontier=frontier, weighted=not unweighted)
    quality, trust = rows.attrs.pop("quality"), rows.attrs.pop("trust")
    if as_json:
        show_json({**quality, **trust, "rows": rows[:limit]})
        return
    if as_csv:
        show_csv(rows[:limit])
        return
    fit = quality["power_law"]
    shown = {
        "size_distribution": None,
        "power_law": fit if fit["alpha"] else "too few sizes to fit one",
        "larger_than": {scale: count for scale, count in quality["larger_than"].items() if count},
    }
    show_record(quality | shown | {"modularity_by_chance": trust["modularity_by_chance"]})
    test = command("robustness", name, "--partition", quality["partition"])
    say(f"\n{trust['summary'] or f'The crawl is too large to be tested against chance unasked. Run: {test}'}\n")
    rows = rows if trust["summary"] else rows.drop(columns=["stability", "verdict"])
    _show_first(rows, limit)


@app.command(rich_help_panel=ANALYSIS)
def robustness(
    name: Crawl,
    partition: Annotated[str | None, typer.Option(help=f"A stored partition. {DEFAULT_PARTITION}")] = None,
    members: Annotated[
        bool, typer.Option("--members", help="List the nodes instead, the most borderline first.")
    ] = False,
    limit: Limit = None,
    random_seed: RandomSeed = 0,
    workers: Annotated[int | None, typer.Option(help="Use this many processes; by default every core.")] = None,
    cluster: Cluster = None,
    as_csv: Csv = False,
    as_json: Json = False,
) -> None:
    """Say of each community whether it is robust, fragile, or no more than chance would give.

    Example: coterie robustness demo
    """
    settings = keywords(locals(), but=("limit", "as_csv"))
    one_format(as_csv, as_json)
    with coterie.connect() as db:
        rows = db.robustness(**settings)
    whole = rows.attrs
    if as_json:
        show_json({**whole, "rows": rows[:limit]})
    elif as_csv:
        show_csv(rows[:limit])
    else:
        say(whole["summary"])
        say(f"The modularity is {whole['modularity']:.2f}, and by chance {whole['modularity_by_chance']:.2f}.\n")
        _show_first(rows, limit)


@app.command(rich_help_panel=ANALYSIS)
def compare(
    context: typer.Context,
    name: Crawl,
    partitions: Annotated[
        list[str], typer.Argument(metavar="PARTITION...", help="Two or more stored partitions. Put the truth last.")
    ],
    matrix: Annotated[
        str | None, typer.Option(metavar="MEASURE", help="Print one measure, such as nmi, for all pairs.")
    ] = None,
    matches: Annotated[bool, typer.Option("--matches", help="Print each community's best match.")] = False,
    baselines: Annotated[bool, typer.Option(help="Add the shuffled and the one-cluster partition.")] = True,
    limit: Limit = None,
    random_seed: RandomSeed = 0,
    frontier: Frontier = False,
    as_csv: Csv = False,
    as_json: Json = False,
) -> None:
    """Measure how far partitions agree, on the nodes that they share.

    Example: coterie compare demo live club
    """
    if matches and (matrix or len(partitions) != 2):
        raise UsageError("--matches takes exactly two partitions, and no --matrix.")
    one_format(as_csv, as_json)
    if matches:
        refuse(context, "baselines", "random_seed", beside="with --matches")
    if matrix is not None:
        refuse(context, "limit", beside="with --matrix")
    flags: dict[str, Any] = {"baselines": baselines, "frontier": frontier, "random_seed": random_seed}
    with coterie.connect() as db:
        if matches:
            rows = db.best_matches(name, partitions[0], partitions[1], frontier=frontier)
        elif matrix is not None:
            rows = db.compare_matrix(name, *partitions, measure=matrix, **flags)
        else:
            rows = db.compare(name, *partitions, **flags)
    if as_json:
        show_json(rows.to_dict("index") if matrix else rows[:limit])
    elif as_csv:
        show_csv(rows.reset_index(names="") if matrix else rows[:limit])
    elif matrix:
        # No partition has an empty name, so this column cannot hide one.
        show_table(rows.round(4).reset_index(names=""))
    elif matches:
        _show_first(rows, limit)
    else:
        _show_pairs(rows[:limit], 3 if baselines else 1)


def _show_first(rows: Any, limit: int | None) -> None:
    shown = rows[: limit or SHOWN_ROWS]
    show_table(shown, empty="No communities.")
    if len(shown) < len(rows):
        say(f"... and {len(rows) - len(shown):,} more (--limit).")


def _show_pairs(rows: Any, per_pair: int) -> None:
    for start in range(0, len(rows), per_pair):
        pair = rows[start : start + per_pair]
        head = pair.iloc[0]
        if start:
            say()
        say(f"{head['first']} against {head['second']}, on {head['nodes']:,} shared nodes ({head['coverage']:.1%})\n")
        scores = pair.set_index(pair["baseline"].fillna("value")).loc[:, "nmi":].T
        show_table((scores.round(4) + 0.0).reset_index(names="measure"))

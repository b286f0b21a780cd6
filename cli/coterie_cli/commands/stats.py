"""``stats`` and ``evolution``."""

from __future__ import annotations

import os
from typing import Annotated, Any

import typer

import coterie
from coterie.errors import UsageError
from coterie_cli.arguments import (
    ANALYSIS,
    SHOWN_ROWS,
    Community,
    Crawl,
    Holding,
    Json,
    Only,
    Options,
    RandomSeed,
    Tables,
    keywords,
    pairs,
)
from coterie_cli.output import note, say, show_json, show_record, show_table
from coterie_cli.results import Report, check_report, write_report

app = typer.Typer()

Samples = Annotated[
    int | None, typer.Option(help="Measure distances from this many nodes (default: all, or 1,024 of a large graph).")
]


@app.command(rich_help_panel=ANALYSIS)
def stats(
    name: Crawl,
    samples: Samples = None,
    random_seed: RandomSeed = 0,
    community: Community = None,
    partition: Holding = None,
    where: Only = None,
    as_json: Json = False,
) -> None:
    """Describe a network: size, components, degrees, clustering and distances.

    Example: coterie stats demo
    """
    settings = keywords(locals())
    with coterie.connect() as db:
        found = db.stats(**settings)
    if as_json:
        show_json(found)
        return
    distributions, biases, partial, sampled, sources = (
        found.pop(key) for key in ("degree_distributions", "biases", "partial", "sampled", "distance_sources")
    )
    for figure in sampled:
        bound = "at least" if figure == "diameter" else "about"
        found[figure] = f"{bound} {found[figure]:.4g} (sampled from {sources:,} nodes)"
    show_record(found)
    fits = [{"power law of": key, **value["power_law"]} for key, value in distributions.items()]
    say()
    show_table([fit for fit in fits if fit["alpha"]], empty="Too few different degrees to fit a power law.")
    if partial:
        say(f"\nThis crawl is partial: {partial}. As figures for the whole network, these are biased:")
        for how in dict.fromkeys(biases.values()):
            say(f"- {', '.join(figure for figure in biases if biases[figure] == how).replace('_', ' ')}: {how}.")


@app.command(rich_help_panel=ANALYSIS)
def evolution(
    names: Annotated[
        list[str], typer.Argument(metavar="NAME...", help="Stored crawls, oldest first; or one file of timed edges.")
    ],
    by: Annotated[
        str | None, typer.Option(metavar="ATTRIBUTE", help="Slice one crawl by this number or date of its nodes.")
    ] = None,
    window: Annotated[str | None, typer.Option(help="Cut into windows this long, such as 5, 30d, 6mo or 2y.")] = None,
    windows: Annotated[int | None, typer.Option(help="Cut into this many windows.")] = None,
    cumulative: Annotated[bool, typer.Option("--cumulative", help="Keep what earlier windows hold.")] = False,
    directed: Annotated[bool, typer.Option("--directed", help="The file's edges are arcs.")] = False,
    partition: Annotated[str | None, typer.Option(help="Follow this stored partition of each crawl.")] = None,
    method: Annotated[
        str, typer.Option("--method", "-m", help="Or else detect the communities with this method.")
    ] = "leiden",
    threshold: Annotated[float, typer.Option(help="Related communities share this much of the smaller.")] = 0.5,
    min_size: Annotated[int, typer.Option(help="Follow communities with at least this many members.")] = 3,
    samples: Samples = None,
    output: Tables = None,
    report: Report = None,
    random_seed: RandomSeed = 0,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Follow a network and its communities over snapshots, slices of one crawl, or the time windows of a file.

    Example: coterie evolution messages.txt --window 30d
    """
    from coterie.analysis.snapshots.evolution import EVENTS
    from coterie.services.lab.files import require_csv, write_tables
    from coterie.services.snapshots import evolution as service

    require_csv(output)
    check_report(report)
    options: dict[str, Any] = {"method": method, "threshold": threshold, "min_size": min_size}
    options |= {"samples": samples, "random_seed": random_seed}
    timed = window is not None or windows is not None or cumulative or directed or option
    if by is not None and not (directed or option):
        options |= {"by": by, "window": window, "windows": windows, "cumulative": cumulative}
        with coterie.connect() as db:
            found = db.evolution(names, partition=partition, **options)
    elif by is None and len(names) == 1 and not partition and (timed or os.path.isfile(names[0])):
        options |= {"window": window, "windows": windows, "cumulative": cumulative, "directed": directed}
        found = service.evolution_of_file(names[0], **options, **pairs(option, taken=[*options, "path"]))
    elif timed:
        raise UsageError("Windows go with exactly one file, or one crawl and --by. File options need a file.")
    else:
        with coterie.connect() as db:
            found = db.evolution(names, partition=partition, **options)
    for file in write_tables(found, output):
        note(f"Wrote {file}.")
    communities = {"partition": partition, "method": None} if partition else {}
    write_report(found, report, {"source": names, **options, **communities, "options": option})
    if as_json:
        show_json(
            {
                "densification": found.densification,
                "snapshots": found.snapshots,
                "events": found.events,
                "communities": found.communities,
            }
        )
        return
    rows = found.snapshots
    head = [name for name in ("snapshot", "start" if not cumulative else "end") if name in rows]
    sizes: tuple[str, ...] = ("nodes", "edges", "new_nodes", "lost_nodes", "mean_degree", "density")
    spans = ("components", "diameter", "effective_diameter", "mean_distance", "sampled")
    changes: tuple[str, ...] = ("communities", "modularity", "robust", *EVENTS, "really_split", "really_merged")
    if rows["frontier_edges"].any():
        sizes = (*sizes[:2], "frontier_edges", *sizes[2:])
    if partition:
        changes = (*changes[:2], "coverage", "stale", *changes[2:])
    for columns in ((*head, *sizes), ("snapshot", *spans), ("snapshot", *changes)):
        show_table(rows, columns=columns)
        say()
    events = found.events
    if len(events):
        largest = events[["size_before", "size_after"]].max(axis=1).nlargest(SHOWN_ROWS).index.sort_values()
        columns = ("snapshot", "event", "name_before", "size_before", "name_after", "size_after", "shared", "real")
        show_table(events.loc[largest], columns=columns)
        rest = len(events) - len(largest)
        say(f"... and {rest:,} more of smaller communities (--output).\n" if rest else "")
    if "frontier_edges" in sizes:
        say("edges are those among visited nodes. frontier_edges lead to unfetched nodes, and are in no figure.")
    exponent = "none, as the sizes do not differ" if found.densification is None else f"{found.densification:.3f}"
    say(f"Densification exponent: {exponent}")

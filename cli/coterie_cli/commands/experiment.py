"""``experiment``: race crawlers, measure detectors, and rerun the papers."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

import coterie
from coterie_cli.arguments import LAB, Cluster, Directed, Force, Json, Options, RandomSeed, Tables, Weighted, pairs
from coterie_cli.output import note, say, show_json, show_table
from coterie_cli.results import Report, check_report, write_report

experiment = typer.Typer(no_args_is_help=True)
app = typer.Typer()
app.add_typer(experiment, name="experiment", help="Compare strategies and detectors in memory.", rich_help_panel=LAB)

_ARGUMENTS = ("store", "source", "truth", "model", "methods", "executor")
Workers = Annotated[int | None, typer.Option(help="The number of processes (default: one for each core).")]


@experiment.command()
def crawlers(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help="A file, crawl:NAME, example:NAME or model:NAME.")],
    truth: Annotated[str | None, typer.Option(help="The groups: a file, a node attribute or a partition.")] = None,
    method: Annotated[
        str | None, typer.Option("--method", "-m", help="Or else detect the groups with this method.")
    ] = None,
    strategy: Annotated[
        list[str] | None, typer.Option(help="Repeat it; options may follow the name (default: mfc, focus, bfs, dfs).")
    ] = None,
    degrees: Annotated[str, typer.Option(help="Any of free, batched, costly and unknown, with commas.")] = "free",
    runs: Annotated[int, typer.Option(help="How many seeds to draw.")] = 24,
    seed: Annotated[list[str] | None, typer.Option(help="Or else a node to start one run from; repeat it.")] = None,
    max_nodes: Annotated[int | None, typer.Option(help="End each crawl after so many nodes (default: 10,000).")] = None,
    budget: Annotated[float | None, typer.Option(help="End each crawl after so many requests.")] = None,
    min_size: Annotated[int, typer.Option(help="Leave out smaller communities.")] = 3,
    max_size: Annotated[int | None, typer.Option(help="Leave out larger communities.")] = None,
    directed: Directed = None,
    weighted: Weighted = None,
    output: Tables = None,
    report: Report = None,
    workers: Workers = None,
    cluster: Cluster = None,
    random_seed: RandomSeed = 0,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Race strategies on a network with known communities, by nodes fetched and by requests.

    Example: coterie experiment crawlers model:lfr --strategy mfc --strategy focus --degrees free,batched --runs 5
    """
    from coterie.services.lab import experiments
    from coterie.services.lab.files import require_csv
    from coterie.services.opening.inputs import Kind, classify

    require_csv(output)
    check_report(report)
    options: dict[str, Any] = {"strategies": strategy, "method": method, "degrees": degrees, "runs": runs}
    options |= {"seeds": seed, "max_nodes": max_nodes, "budget": budget, "min_size": min_size, "max_size": max_size}
    options |= {
        "directed": directed,
        "weighted": weighted,
        "workers": workers,
        "cluster": cluster,
        "random_seed": random_seed,
    }
    with coterie.connect() if classify(source).kind is Kind.CRAWL else nullcontext() as db:
        found = experiments.crawlers(db, source, truth, **options, **pairs(option, taken=[*options, *_ARGUMENTS]))
    write_report(found, report, {"source": source, "truth": truth, **options, "options": option})
    if _delivered(found, output, as_json):
        return
    _show_spread(found.summary, ("strategy", "degrees", "runs"), ("recall", "recall_at_requests", "f_first", "f_own"))
    say("\nrecall: the share of the seed's community C after |C| nodes, or after |C| requests; higher is better.")
    say("f: the nodes fetched to complete the first community, or C, divided by its size; 1 is perfect.")
    if unfinished := int((~found.runs["own_complete"]).sum()):
        say(f"{unfinished:,} of {len(found.runs):,} crawls stopped before C was complete, and f_own leaves them out.")


@experiment.command()
def detectors(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="A model with groups.")] = "girvan-newman",
    method: Annotated[
        list[str] | None,
        typer.Option(
            "--method", "-m", help="Repeat it; options may follow the name (default: leiden, fast-greedy, lpa, fnca)."
        ),
    ] = None,
    vary: Annotated[str | None, typer.Option(help="The model's option to vary (default: z_out, p_in or mu).")] = None,
    values: Annotated[str | None, typer.Option(help="Its values, with commas.")] = None,
    runs: Annotated[int, typer.Option(help="How many graphs for each value.")] = 10,
    force: Force = False,
    output: Tables = None,
    report: Report = None,
    workers: Workers = None,
    cluster: Cluster = None,
    random_seed: RandomSeed = 0,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Measure the accuracy of detectors as generated communities fade.

    Example: coterie experiment detectors girvan-newman --method leiden --method "walktrap k=4" --values 4,6,8
    """
    from coterie.services.lab import experiments
    from coterie.services.lab.files import require_csv

    require_csv(output)
    check_report(report)
    options: dict[str, Any] = {"vary": vary, "values": values, "runs": runs, "force": force}
    options |= {"workers": workers, "cluster": cluster, "random_seed": random_seed}
    found = experiments.detectors(model, method, **options, **pairs(option, taken=[*options, *_ARGUMENTS]))
    write_report(found, report, {"model": model, **options, "options": option})
    if not _delivered(found, output, as_json):
        _show_spread(found.summary, ("method", found.vary, "runs"), ("accuracy", "nmi", "modularity", "communities"))


@experiment.command()
def papers(
    data: Annotated[Path | None, typer.Argument(metavar="DATA", help="The folder of the papers' data sets.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Fewer runs and cases.")] = False,
    slow: Annotated[bool, typer.Option("--slow", help="Add the longest cases, such as Spinglass on Enron.")] = False,
    paper: Annotated[
        list[str] | None, typer.Option(help="Only mfc, thesis, dissertation or netdiscover; repeat it.")
    ] = None,
    output: Tables = None,
    report: Report = None,
    workers: Workers = None,
    cluster: Cluster = None,
    random_seed: RandomSeed = 0,
    as_json: Json = False,
) -> None:
    """Rerun the papers' tables and figures, and print the published values beside the measured ones.

    Example: coterie experiment papers data --quick
    """
    from coterie.reports.experiments import tally
    from coterie.services.lab import experiments
    from coterie.services.lab.files import require_csv

    require_csv(output)
    check_report(report)
    found = experiments.papers(
        data, quick=quick, slow=slow, papers=paper, workers=workers, cluster=cluster, random_seed=random_seed
    )
    write_report(found, report, {"papers": paper, "quick": quick, "slow": slow, "random_seed": random_seed})
    if _delivered(found, output, as_json):
        return
    for (name, item), rows in found.results.groupby(["paper", "item"], sort=False):
        say(f"{name}: {item}")
        published = [f"{row.claim or ''} {row.published:g}".strip() for row in rows.fillna({"claim": ""}).itertuples()]
        shown = rows.assign(published=["" if text == "nan" else text for text in published])
        show_table(shown, columns=("case", "measure", "published", "measured", "std", "runs", "agrees"))
        say()
    say(" ".join(tally(found.results)))


def _delivered(found: Any, output: Path | None, as_json: bool) -> bool:
    """Write the tables, and print them if they are wanted as JSON."""
    from coterie.services.lab.files import write_tables

    for file in write_tables(found, output):
        note(f"Wrote {file}.")
    if as_json:
        show_json(found.tables)
    return as_json


def _show_spread(summary: Any, keys: Sequence[str], measures: Sequence[str]) -> None:
    def cell(row: dict[str, Any], name: str) -> str:
        mean, std = row[f"{name}_mean"], row[f"{name}_std"]
        return f"{mean:.2f} +- {std:.2f}".removesuffix(" +- nan").removeprefix("nan")

    rows = summary.to_dict("records")
    show_table([{key: row[key] for key in keys} | {name: cell(row, name) for name in measures} for row in rows])

"""The reports of experiments and of a network's evolution, from their tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from coterie._util.text import counted
from coterie.analysis.snapshots.evolution import EVENTS
from coterie.reports.document import Document, Figure, Section, Series, Table
from coterie.reports.flows import flow_figure

Tables = Mapping[str, Any]
_TRUSTED_EVENTS = ("continued", "really_split", "really_merged", "appeared", "ended")
_NAMED_EVENTS, _TABLED_EVENTS = 3, 30
_BAND = "Lines are means, and bands one standard deviation."


def race_report(tables: Tables, making: Mapping[str, Any]) -> Document:
    """Describe a race of crawl strategies."""
    summary = tables["summary"]
    by = ["strategy", "degrees"] if summary["degrees"].nunique() > 1 else ["strategy"]
    findings = []
    for measure, unit in (("recall_mean", "nodes"), ("recall_at_requests_mean", "requests")):
        ranked = summary.sort_values(measure, ascending=False, kind="stable").to_dict("records")
        shares = "; ".join(f"{', '.join(row[key] for key in by)} {row[measure]:.0%}" for row in ranked)
        findings.append(f"Share of the seed's community found, given as many {unit} as it has members: {shares}.")
    figures = []
    for axis in ("nodes", "requests"):
        series = _means(tables[f"recall_by_{axis}"], by, axis, "recall")
        figures.append(
            Figure(f"recall-by-{axis}", f"The seed's community, by {axis}", axis, "recall", series, _BAND, "x")
        )
    for measure, title, y in (
        ("share_crawled", "Completing communities", "share of the network crawled"),
        ("f", "Effort for each community", "nodes fetched / members"),
    ):
        series = _means(tables["completion"], by, "communities", measure)
        figures.append(Figure(f"completion-{measure}", title, "communities completed", y, series, _BAND))
    table = _spread(summary, ["strategy", "degrees", "runs"], ["recall", "recall_at_requests", "f_first", "f_own"])
    return Document("Experiment", "Crawl strategies", findings, making, [Section("Results", figures, [table])])


def sweep_report(tables: Tables, vary: str, making: Mapping[str, Any]) -> Document:
    """Describe the accuracy of detectors while the model's option ``vary`` changes."""
    summary, measures = tables["summary"], ["accuracy", "nmi", "modularity", "communities"]
    means = summary.groupby("method", sort=False)["nmi_mean"].mean().sort_values(ascending=False, kind="stable")
    ranking = "; ".join(f"{method} {nmi:.2f}" for method, nmi in means.items())
    findings = [f"Over all values of {vary}, the mean NMI with the planted groups (1 is identical) was: {ranking}."]
    figures = [
        Figure(
            name, f"{_heading(name)} by {vary}", vary, _heading(name), _means(summary, ["method"], vary, name), _BAND
        )
        for name in measures
    ]
    table = _spread(summary, ["method", vary, "runs"], measures)
    return Document("Experiment", "Community detectors", findings, making, [Section("Results", figures, [table])])


def tally(results: Any) -> list[str]:
    """Say how many published values are met, with the facts about data sets apart and MFC's own singled out."""
    known = results[results["agrees"].notna()]
    facts = known.reindex(columns=["fact"], fill_value=False)["fact"].astype(bool)
    own = known["case"].str.contains(r"\bmfc$")
    parts = {
        "published values are met": known[~facts],
        "results of Mutual Friend Crawling itself are met": known[own],
        "published facts about the data sets hold": known[facts],
    }
    lines = [f"{rows['agrees'].sum():,} of {len(rows):,} {what}." for what, rows in parts.items() if len(rows)]
    return lines or ["The papers give no number for these results."]


def papers_report(tables: Tables, making: Mapping[str, Any]) -> Document:
    """Set the papers' published values beside the measured ones."""
    results, sections = tables["results"], []
    columns = ["case", "measure", "claim", "published", "measured", "std", "runs", "agrees"]
    for paper, rows in results.groupby("paper", sort=False):
        items = list(rows.groupby("item", sort=False))
        known = [(item, part[(part["published"] > 0) & (part["measured"] > 0)]) for item, part in items]
        series = [Series(item, list(of["published"]), list(of["measured"]), "points") for item, of in known if len(of)]
        ends = sorted(value for one in series for value in one.x)
        series.append(Series("equal", ends, ends, "dashed"))
        figure = Figure(paper, "Measured against published", "published", "measured", series, log="xy", wide=True)
        listed = [Table(item, part[columns].to_dict("records")) for item, part in items]
        sections.append(Section(paper, [figure] if ends else [], listed))
    return Document("Experiment", "The papers, rerun", tally(results), making, sections)


def evolution_report(tables: Tables, densification: float | None, making: Mapping[str, Any]) -> Document:
    """Describe a network over its snapshots."""
    rows = tables["snapshots"]
    first, last, steps = rows.iloc[0], rows.iloc[-1], list(range(1, len(rows) + 1))

    def figure(name: str, title: str, y: str, columns: Sequence[str], kind: Any = "marked") -> Figure:
        series = [Series(_heading(column), steps, list(rows[column].astype(float)), kind) for column in columns]
        return Figure(name, title, "snapshot", y, series)

    change = (f"from {first[key]:,} to {last[key]:,} {key}" for key in ("nodes", "edges", "communities"))
    counts = {event: int(rows[event].sum()) for event in EVENTS}
    findings = [f"Over {counted(len(rows), 'snapshot')} it went {', '.join(change)}."]
    fates = ", ".join(f"{counts[event]:,} {event}" for event in ("continued", "appeared", "ended"))
    findings.append(f"Of the communities, {fates}.")
    findings += _splits_and_mergers(tables["events"], counts["split"] + counts["merged"])
    if densification is not None:
        trend = "rises" if densification > 1 else "does not rise"
        findings.append(f"Edges go as nodes to the power {densification:.2f}: the mean degree {trend} with size.")
    filled = rows[rows["edges"] > 0]
    points = [Series("snapshots", list(filled["nodes"]), list(filled["edges"]), "points")]
    figures = [
        figure("nodes", "Nodes", "nodes", ["nodes", "new_nodes", "lost_nodes"]),
        Figure("densification", "Densification", "nodes", "edges", points, log="xy"),
        figure("distances", "Distances", "links", ["diameter", "effective_diameter", "mean_distance"]),
        figure("events", "What became of the communities", "communities", _TRUSTED_EVENTS, "bars"),
    ]
    columns = ["snapshot", "start", "end", "nodes", "edges", "mean_degree", "communities", "modularity", "robust"]
    columns += _TRUSTED_EVENTS
    listed = [{_heading(key): row[key] for key in columns if key in row} for row in rows.to_dict("records")]
    sections = [Section("Snapshots", figures, [Table("Snapshots, in order", listed)])]
    if len(tables["communities"]):
        records = (tables[name].to_dict("records") for name in ("snapshots", "communities", "events"))
        sections.insert(0, Section("Communities", [flow_figure(*records)], [_largest_events(tables["events"])]))
    return Document("Evolution", "A network over time", findings, making, sections)


def _splits_and_mergers(events: Any, apparent: int) -> list[str]:
    """Name the largest splits and mergers among robust communities, and count the others."""
    real: dict[tuple[Any, ...], list[Mapping[str, Any]]] = {}
    for row in events.sort_values("shared", ascending=False, kind="stable").to_dict("records"):
        if row["event"] in ("split", "merged") and row["real"] is True:
            whole = row["name_before" if row["event"] == "split" else "name_after"]
            real.setdefault((row["snapshot"], row["event"], whole), []).append(row)
    said = []
    for (snapshot, event, whole), rows in list(real.items())[:_NAMED_EVENTS]:
        parts = " and ".join(f"“{row['name_after' if event == 'split' else 'name_before']}”" for row in rows)
        happened = f"“{whole}” split into {parts}" if event == "split" else f"{parts} merged into “{whole}”"
        said.append(f"In snapshot {snapshot}, {happened}.")
    if not apparent:
        return ["None split or merged."]
    doubt = (
        " The others involve communities that are fragile, untested or due to chance." if len(real) < apparent else ""
    )
    return [f"Of {apparent:,} apparent splits and mergers, {len(real):,} are between robust communities.{doubt}", *said]


def _largest_events(events: Any) -> Table:
    columns = ["snapshot", "event", "name_before", "size_before", "name_after", "size_after", "shared", "real"]
    largest = events[["size_before", "size_after"]].astype(float).max(axis=1).nlargest(_TABLED_EVENTS).index
    rows = events.loc[largest.sort_values(), columns].to_dict("records")
    return Table("What became of the largest communities", [{_heading(k): v for k, v in row.items()} for row in rows])


def _heading(column: str) -> str:
    return "NMI" if column == "nmi" else column.replace("_", " ")


def _means(rows: Any, by: list[str], x: str, measure: str) -> list[Series]:
    series = []
    for key, part in rows.groupby(by, sort=False):
        mean, std = part[f"{measure}_mean"], part[f"{measure}_std"].fillna(0)
        kind: Any = "marked" if len(part) <= 20 else "line"
        series.append(Series(", ".join(key), list(part[x]), list(mean), kind, list(mean - std), list(mean + std)))
    return series


def _spread(summary: Any, keys: Sequence[str], measures: Sequence[str]) -> Table:
    def spread(row: Mapping[str, Any], name: str) -> str:
        return f"{row[f'{name}_mean']:.2f} ± {row[f'{name}_std']:.2f}".removesuffix(" ± nan").removeprefix("nan")

    rows = summary.to_dict("records")
    listed = [{key: row[key] for key in keys} | {_heading(m): spread(row, m) for m in measures} for row in rows]
    return Table("Means and standard deviations", listed)

"""The report of a crawl."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np

from coterie._util.text import counted, listed, shell_line
from coterie.analysis.common.reference import reference_score
from coterie.analysis.measures import compare, covered, modularity, p_in
from coterie.analysis.trust.completeness import Fetched
from coterie.analysis.trust.verdicts import MOST_UNASKED, Trust
from coterie.graph import Floats, Graph
from coterie.partition import Partition
from coterie.reports import charts
from coterie.reports.document import UNSTORED, Document, Figure, Section, Table, cell, shortened, without_folder
from coterie.reports.explorer import Mapped, Parts, explorer
from coterie.reports.methods import methods

_TABLED, _MOST_EVIDENCE = 10, 6
MOST_LACKING = 3
"""How many of the unfetched nodes that a community lacks are named."""
_FEW_SHARED, _MANY_SHARED = 10, 100
_MEASURES = ("size", "inner_links", "outer_links")
_JUDGEMENTS = ("verdict", "stability", "fetched", "at_hand", "most_lacks")
_PROFILES = {
    "bluesky": ["https://bsky.app/profile/", "id"],
    "github": ["https://github.com/", "label"],
    "openalex": ["https://openalex.org/", "id"],
}
_FEW_VISITS, _FEW_VALUES = 20, 30
"""A curve or a distribution of fewer tells nothing."""
Agreements = Mapping[tuple[str, str], Mapping[str, float]]


@dataclass(frozen=True)
class Crawled:
    """A crawl's record and visited graph. ``order`` and the sequences after it have an entry for each visit.

    ``labels`` holds the names that differ from their ids. The first of ``partitions`` leads the report. ``known``
    names those that hold known groups, and ``stale`` has the graph as it was for each that the crawl has outgrown.
    ``partial`` says what the crawl lacks, and ``unfetched`` lists nodes with more links than its best-linked ones.
    ``degrees`` are the reverse ones, if the crawl followed one ``direction`` and they are known. ``trust`` and
    ``fetched`` judge the leading partition, whose ``evidence`` and ``parts`` are given too. ``scope`` says
    which nodes are shown, unless all are.
    """

    record: Mapping[str, Any]
    graph: Graph
    labels: Mapping[str, str]
    partitions: Mapping[str, Partition]
    order: Sequence[str]
    scores: Sequence[float | None]
    degrees: Sequence[int | None]
    frontiers: Sequence[int]
    costs: Sequence[float]
    mapped: Mapped
    known: Collection[str] = ()
    stale: Mapping[str, Graph] = field(default_factory=dict)
    partial: str | None = None
    unfetched: Sequence[Mapping[str, Any]] = ()
    direction: str | None = None
    trust: Trust | None = None
    fetched: Mapping[int, Fetched] = field(default_factory=dict)
    scope: str | None = None
    seeds: Collection[str] = ()
    evidence: Mapping[int, Sequence[str]] = field(default_factory=dict)
    parts: Parts | None = None


def crawl_report(crawl: Crawled, left_out: Sequence[str] = ()) -> Document:
    """Describe a crawl that has visited a node, and that has a partition."""
    graph = crawl.graph
    found = {name: partition.among(graph.ids) for name, partition in crawl.partitions.items()}
    agreements = {
        (a, b): compare(found[a], found[b]) for a, b in combinations(found, 2) if _comparable(found[a], found[b])
    }
    summary = [_summary(crawl, name, partition) for name, partition in found.items()]
    lead, order = summary[0], crawl.order if crawl.costs else ()
    views, notes = explorer(graph, crawl.mapped, crawl.labels, order, found, crawl.stale, crawl.parts)
    views["seeds"] = [at for at, node in enumerate(views["ids"]) if node in crawl.seeds]
    views["profiles"] = _profiles(crawl.record) if crawl.mapped.attributes else None
    for group in views["partitions"][0]["groups"]:
        group |= _judgement(crawl, group["community"])
    largest = _largest(lead["partition"], views)
    sections = [Section("The communities", tables=[largest]), _comparison(crawl, found, summary, agreements)]
    sections += [_course(crawl, *next(iter(found.items()))), _shape(graph, found)]
    headline = {
        "nodes": len(graph),
        "links": graph.edge_count,
        "communities": lead["communities"] - views["partitions"][0]["alone"],
    }
    return Document(
        "Crawl report",
        crawl.record["name"],
        _findings(crawl, summary, agreements, largest),
        _making(crawl),
        [section for section in sections if section.figures or section.tables],
        [*left_out, *notes, *_frontier_notes(crawl, views)],
        headline | {"modularity": f"{lead['modularity']:.2f}"},
        views,
        methods(crawl.record, graph, lead, crawl.mapped, crawl.partial, list(found), crawl.trust, crawl.scope),
    )


def _profiles(record: Mapping[str, Any]) -> list[str] | None:
    """Return the address that leads to a node's page at its service, and whether its id or its label follows that."""
    options = record["parameters"].get("source_options", {}) | record["parameters"].get("options", {})
    kind, _, argument = record["source"].partition(":")
    if options.get("anonymize") or options.get("base_url"):
        return None
    if kind == "wikipedia" and re.fullmatch(r"[a-z-]*", argument):
        return [f"https://{argument or 'en'}.wikipedia.org/wiki/", "label"]
    return _PROFILES.get(kind)


def _summary(crawl: Crawled, name: str, partition: Partition) -> dict[str, Any]:
    part = covered(crawl.graph, partition)
    return {
        "partition": name,
        "communities": partition.count,
        "members": len(partition),
        "coverage": len(part) / len(crawl.graph),
        "stale": name in crawl.stale,
        "largest": max(partition.sizes.values()),
        "modularity": modularity(part, partition),
        "links inside": p_in(part, partition),
    }


def _comparable(first: Partition, second: Partition) -> bool:
    """Say whether the two share enough nodes, and divide them, so that their agreement means something."""
    a, b = first.among(second.ids), second.among(first.ids)
    either = len(first) + len(second) - len(a)
    enough = len(a) >= _MANY_SHARED or len(a) >= max(either / 4, min(either, _FEW_SHARED))
    return enough and min(a.count, b.count) > 1


def _findings(crawl: Crawled, summary: Sequence[Mapping[str, Any]], agreements: Agreements, top: Table) -> list[str]:
    lead, name = summary[0], summary[0]["partition"]
    communities = counted(lead["communities"], "community", "communities")
    subject = f"The known groups “{name}” put" if name in crawl.known else f"The partition “{name}” puts"
    findings = [f"{subject} {counted(lead['members'], 'node')} into {communities}."]
    links, nodes = ("links", "the nodes") if lead["coverage"] == 1 else ("links among them", "those nodes")
    if lead["communities"] > 1 and covered(crawl.graph, crawl.partitions[name]).edge_count:
        findings[0] += f" Of the {links}, {lead['links inside']:.0%} stay inside one."
    sizes = crawl.partitions[name].sizes.values()
    if lead["communities"] > 1 and (alone := sum(size == 1 for size in sizes)):
        findings[0] += f" Of those communities, {counted(alone, 'is a lone node', 'are lone nodes')}."
    findings.append(_reality(crawl, name))
    share = lead["largest"] / lead["members"]
    title = shortened(top.rows[0]["name"], 80)
    largest = f"The largest, “{title}”, has {counted(lead['largest'], 'member')}, {share:.0%} of {nodes}."
    hub = top.rows[0]["most central"]
    findings.append(largest + f" Its most central is “{hub}”." * bool(hub))
    findings += _agreements(crawl, summary, agreements)
    for row in summary:
        covers = f"covers {row['members']:,} of the {len(crawl.graph):,} visited nodes ({row['coverage']:.0%})"
        if row["stale"]:
            findings.append(f"“{row['partition']}” is stale: the crawl has grown since it was made. It {covers}.")
        elif row["coverage"] < 1:
            findings.append(f"“{row['partition']}” {covers}, and is measured on those.")
    if crawl.scope:
        findings.append(f"This report shows only {crawl.scope}, and the links among them.")
    if top.rows[0].get("most lacks"):
        at_hand = f"The crawl has {top.rows[0]['at hand']} of “{title}”"
        findings.append(f"{at_hand}, whose links lead most often to the unfetched {top.rows[0]['most lacks']}.")
    if crawl.partial:
        findings.append(f"The crawl is partial: {crawl.partial}.")
    if crawl.unfetched:
        names = ", ".join(f"“{shortened(n['label'] or n['id'], 60)}” ({n['degree']:,})" for n in crawl.unfetched)
        findings[-1] += f" Unfetched nodes have more links than some of its best-linked, above all {names}."
    return findings


def _reality(crawl: Crawled, name: str) -> str:
    """Say whether the leading partition's communities are real, or how to find out."""
    if crawl.trust is None:
        how = "coterie.robustness" if not crawl.record.get("stored", True) else _test_command(crawl, name)
        return f"They were not tested against chance, as there are over {MOST_UNASKED:,} links. For that, run: {how}"
    said = crawl.trust.sentence(crawl.partitions[name].among(crawl.graph.ids))
    if crawl.partitions[name].count > 1 and crawl.graph.edge_count:
        said += (
            f" The modularity is {crawl.trust.modularity:.2f}, and by chance {crawl.trust.modularity_by_chance:.2f}."
        )
    return said


def _test_command(crawl: Crawled, name: str) -> str:
    test = ["coterie", "robustness", crawl.record["name"], "--partition", "leiden" if name == UNSTORED else name]
    detect = shell_line("coterie", "detect", crawl.record["name"])
    return f"{detect}; {shell_line(*test)}" if name == UNSTORED else shell_line(*test)


def _judgement(crawl: Crawled, number: int) -> dict[str, Any]:
    """Return what is known of a leading community's verdict, and of how much of it was fetched."""
    judged: dict[str, Any] = {"evidence": list(crawl.evidence.get(number, ()))[:_MOST_EVIDENCE]}
    if crawl.trust and number in crawl.trust.verdicts:
        judged |= {"verdict": crawl.trust.verdicts[number], "stability": round(crawl.trust.stability[number], 2)}
    if fetched := crawl.fetched.get(number):
        judged |= {"fetched": round(fetched.share, 3), "at_hand": fetched.reading}
        lacking = (f"“{shortened(crawl.labels.get(node, node), 40)}” ({links:,})" for node, links in fetched.lacking)
        judged["most_lacks"] = ", ".join(lacking)
    return judged


def _agreements(crawl: Crawled, summary: Sequence[Mapping[str, Any]], agreements: Agreements) -> list[str]:
    verdicts, unjudged = [], []
    for other in (row["partition"] for row in summary[1:]):
        if (scores := agreements.get((summary[0]["partition"], other))) is None:
            unjudged.append(f"“{other}”")
            continue
        degree = "closely" if scores["nmi"] >= 0.8 else "in part" if scores["nmi"] >= 0.4 else "little"
        where = f", on the {scores['nodes']:,} nodes that both cover" * (scores["nodes"] < len(crawl.graph))
        verdicts.append(
            f"{degree} with {'the known groups ' * (other in crawl.known)}“{other}” ({scores['nmi']:.2f}{where})"
        )
    sentences = []
    if verdicts:
        sentences.append(f"By NMI, where 1 is identical, the partition agrees {' and '.join(verdicts)}.")
    if unjudged:
        sentences.append(f"It shares too few nodes or communities with {' or '.join(unjudged)} for a comparison.")
    return sentences


def _making(crawl: Crawled) -> dict[str, Any]:
    record, graph = crawl.record, crawl.graph
    parameters = record["parameters"]
    making = {"Source": without_folder(record["source"])}
    making["Network"] = ("directed" if graph.directed else "undirected") + ", weighted" * graph.weighted
    options = "".join(f", {key} {value}" for key, value in parameters.get("options", {}).items())
    making["Strategy"] = record["strategy"] + options
    if crawl.costs:
        seeds = parameters.get("seeds") or crawl.order[:1]
        making["Seeds"] = ", ".join(shortened(seed, 80) for seed in seeds[:8])
        making["Seeds"] += f" and {len(seeds) - 8:,} more" * (len(seeds) > 8)
        making["Random seed"] = str(parameters.get("random_seed"))
        making["Cost"] = f"{cell(record['cost'])}, in {counted(record['requests'], 'request')}"
    for number, turn in enumerate(record.get("steering", ()), 1):
        making[f"Steering {number}"] = _steering(turn)
    if record.get("cache_hits"):
        making["From the cache"] = counted(record["cache_hits"], "reply", "replies")
    stopped = record["stop_message"] if record["status"] in ("finished", "paused", "failed") else None
    making["Status"] = f"{record['status']}, as {stopped}" if stopped else record["status"]
    making["Unavailable"] = ", ".join(f"{count:,} {reason}" for reason, count in record["unavailable"].items())
    making["Started" if record.get("stored", True) else "Ended"] = f"{record['started_at']:%Y-%m-%d %H:%M %Z}"
    making["Version"] = f"Coterie {record['version']}"
    return {key: value for key, value in making.items() if value}


def _steering(turn: Mapping[str, Any]) -> str:
    words = {"seeds": "seeds added", "exclude": "excluded", "where": "condition", "retried": "retried"}
    changes = [
        f"{word}: {shortened(listed(value, 8) if isinstance(value, list) else str(value), 300)}"
        for key, word in words.items()
        if (value := turn.get(key))
    ]
    if finishing := turn.get("finishing"):
        changes.append(f"finishing community {finishing['community']} of {finishing['partition']}")
    if turn["where"] == "":
        changes.append("condition lifted")
    return f"by {turn['by']} after {counted(turn['visited'], 'visit')}; {'; '.join(changes) or 'limits changed'}"


def _largest(name: str, views: Mapping[str, Any]) -> Table:
    rows, groups = [], views["partitions"][0]["groups"][:_TABLED]
    columns = [*_MEASURES, *(key for key in _JUDGEMENTS if any(group.get(key) for group in groups))]
    if all(group.get("fetched") == 1 for group in groups):
        columns = [key for key in columns if key not in ("fetched", "at_hand")]
    for community in groups:
        hub = "".join(views["labels"][at] or views["ids"][at] for at, _ in community["central"][:1])
        row = {"community": community["community"], "name": community["name"], "most central": shortened(hub, 60)}
        rows.append(row | {key.replace("_", " "): community.get(key) for key in columns})
    return Table(f"The largest communities of “{name}”", rows)


def _course(crawl: Crawled, name: str, partition: Partition) -> Section:
    if not crawl.costs:
        return Section("")
    numbers = dict(zip(partition.ids, partition.labels.tolist(), strict=True))
    communities = np.array([numbers.get(node, -1) for node in crawl.order])
    figures = [charts.scores(_reference_scores(crawl), communities, name), *charts.growth(crawl.frontiers, crawl.costs)]
    figures = [replace(figure, thin=len(crawl.order) < _FEW_VISITS) for figure in figures]
    return Section("How the crawl went", figures, folded=True)


def _reference_scores(crawl: Crawled) -> Floats:
    """Only mfc stores this score. For other strategies it is counted from the order, without weights."""
    if crawl.record["strategy"] == "mfc":
        return np.array(crawl.scores, dtype=np.float64)
    graph = crawl.graph
    visit = np.argsort([graph.position(node) for node in crawl.order])
    tails, heads, _ = graph.edge_arrays()
    later = np.maximum(visit[tails], visit[heads])
    if graph.directed and crawl.direction in ("out", "in"):
        # A link counts only if the earlier node's list held it.
        later = later[later == visit[heads if crawl.direction == "out" else tails]]
    earlier = np.bincount(later, minlength=len(graph))
    pairs = zip(earlier.tolist(), crawl.degrees, strict=True)
    return np.array([reference_score(links, links, degree or 0, 0) for links, degree in pairs])


def _shape(graph: Graph, found: Mapping[str, Partition]) -> Section:
    sizes = {name: list(partition.sizes.values()) for name, partition in found.items()}
    degrees = {"out": graph.degrees, "in": graph.reversed().degrees} if graph.directed else {"degree": graph.degrees}
    figures = [
        charts.distribution("sizes", "Community sizes", "members", "share at least this large", sizes),
        charts.distribution("degrees", "Degrees", "links to visited nodes", "share with at least as many", degrees),
    ]
    counts = (max(map(len, sizes.values())), len(graph))
    figures = [replace(figure, thin=count < _FEW_VALUES) for figure, count in zip(figures, counts, strict=True)]
    return Section("Sizes and degrees", figures, folded=True)


def _comparison(
    crawl: Crawled, found: Mapping[str, Partition], summary: Sequence[Mapping[str, Any]], agreements: Agreements
) -> Section:
    figures, names = [], list(found)
    if agreements:
        nmi = {frozenset(pair): scores["nmi"] for pair, scores in agreements.items()}
        matrix = [[1.0 if a == b else nmi.get(frozenset((a, b))) for b in names] for a in names]
        caption = "Normalised mutual information (NMI) on the nodes that both hold: 1 is identical, 0 unrelated."
        title = "Agreement of the partitions"
        figures.append(
            Figure(
                "agreement",
                title,
                "partition",
                "partition",
                (),
                caption,
                rows=names,
                matrix=matrix,
                thin=len(names) < 3,
            )
        )
    for number, pair in enumerate(agreements, 1):
        figure = charts.matches(f"matches-{number}", {name: found[name] for name in pair})
        figures.append(replace(figure, thin=min(found[name].count for name in pair) < _TABLED))
    for number, (name, whole) in enumerate(crawl.partitions.items(), 1):
        if 0 < len(whole.details.get("dendrogram", ())) == len(whole) - 1:
            figures.append(charts.dendrogram(f"dendrogram-{number}", f"Dendrogram of {name}", whole, crawl.labels))
    headings = {"nodes": "nodes", "NMI": "nmi", "ARI": "ari", "pair Jaccard": "jaccard", "F1": "f1"}
    rows = [
        {"first": a, "second": b} | {heading: scores[key] for heading, key in headings.items()}
        for (a, b), scores in agreements.items()
    ]
    tables = [Table("Partitions", summary), *[Table("Agreement", rows)] * bool(rows)]
    return Section("The partitions, and how they compare", figures, tables, folded=True)


def _frontier_notes(crawl: Crawled, views: Mapping[str, Any]) -> list[str]:
    waiting, shown = crawl.record["frontier"], len(views["ids"]) - views["visited"]
    if not waiting:
        return []
    part = f" The map can show {shown:,} of those {waiting:,}." * (shown < waiting)
    return [f"Nodes in the frontier, and the links to them, are in no measure.{part}"]

"""The paragraph that says, for a paper, how a crawl and its communities were made."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np

from coterie import __version__
from coterie._util.text import counted, listed
from coterie.analysis.layout.places import FEW_NODES, MANY_NODES
from coterie.analysis.trust.verdicts import LEFT_OUT, RUNS, STABLE, Trust
from coterie.crawling.history import first_rules, is_import, later_turns
from coterie.graph import Graph
from coterie.reports.document import UNSTORED, Methods, cell, shortened, without_folder
from coterie.reports.explorer import Mapped
from coterie.reports.references import REFERENCES, bibtex
from coterie.reports.repeating import commands

_NAMES = {"mfc": "Mutual Friend Crawling", "bfs": "breadth-first search", "dfs": "depth-first search"}


def methods(
    record: Mapping[str, Any],
    graph: Graph,
    lead: Mapping[str, Any],
    mapped: Mapped,
    partial: str | None,
    partitions: Sequence[str],
    trust: Trust | None,
    scope: str | None,
) -> Methods:
    """Describe a crawl, and the partition whose summary is ``lead``."""
    rows = {row["name"]: row for row in record["partitions"]}
    rows.setdefault(UNSTORED, {"method": "leiden", "parameters": {"random_seed": 0, "weighted": graph.weighted}})
    forces = np.bincount(graph.components()).max() > FEW_NODES
    kind = ("directed" if graph.directed else "undirected") + ", weighted" * graph.weighted
    sentences = _collection(record)
    if scope:
        sentences.append(f"We kept {scope}.")
    sentences.append(f"The {kind} network has {counted(len(graph), 'node')} and {counted(graph.edge_count, 'link')}.")
    if record.get("source_nodes") and record["source_nodes"] >= len(graph):
        sentences.append(f"It covers {len(graph) / record['source_nodes']:.0%} of the source's nodes.")
    if partial:
        sentences.append(f"The crawl is partial: {partial}.")
    sentences.append(_communities(record, rows.get(lead["partition"]), lead))
    if trust:
        sentences.append(_test(trust))
    engine = f"the forces of t-SNE in openTSNE{_cited('opentsne')}" if forces else "igraph's springs"
    if len(graph) > MANY_NODES:
        engine += ", in which small clusters stand in for their members"
    sentences.append(f"The map is a force-directed layout by {engine}, with the random seed {mapped.random_seed}.")
    if record["version"] != __version__:
        sentences.append(f"The report was made with Coterie {__version__}.")
    used = [record["strategy"], *(rows[name]["method"] for name in partitions if name in rows)]
    if forces:
        used.append("opentsne")
    if "live" in partitions and record["parameters"].get("labels") == "drops":
        used.append("mfc")
    repeat = commands(record, partitions, mapped.random_seed, mapped.attributes)
    return Methods(" ".join(sentences), repeat, bibtex(used, record["version"]))


def _test(trust: Trust) -> str:
    return (
        f"We tested the communities against {RUNS} shuffles of the links that keep the degrees, in which Leiden "
        f"reached a mean modularity of {trust.modularity_by_chance:.2f}. A community counts as robust if it stands "
        f"further apart than those of the shuffles, and if its mean Jaccard score with its best match is {STABLE} or "
        f"more over {RUNS} runs of Leiden that each lack {LEFT_OUT:.0%} of the links (random seed {trust.random_seed})."
    )


def _collection(record: Mapping[str, Any]) -> list[str]:
    parameters, strategy, source = record["parameters"], record["strategy"], without_folder(record["source"])
    source = "a source in memory" if source == "<in memory>" else source
    made = f"{source} {_dates(record['started_at'], record['updated_at'])}with Coterie {record['version']}"
    if is_import(record):
        return [f"We read the whole network from {made}."]
    seeds = [shortened(seed, 80) for seed in parameters.get("seeds", ())]
    start = f" from {counted(len(seeds), 'seed')} ({listed(seeds, 5)})" if seeds else ""
    settings = _settings({**parameters.get("options", {}), "random_seed": parameters.get("random_seed")})
    how = _NAMES.get(strategy, f"the strategy “{strategy}”") + _cited(strategy)
    sentences = [f"We crawled {made}, by {how}{start}, with {settings}."]
    if record.get("refreshed_from"):
        sentences.append("It refreshed an earlier crawl, whose nodes it fetched again.")
    if rules := _steering(first_rules(record)):
        sentences.append(f"From the start we {rules}.")
    for turn in later_turns(record):
        sentences.append(
            f"After {counted(turn['visited'], 'visit')} we {_steering(turn) or 'went on under other limits'}."
        )
    spent = counted(record["requests"], "request")
    if record["cost"] != record["requests"]:
        spent += f" at a cost of {cell(record['cost'])}"
    if record.get("cache_hits"):
        spent += f" and took {counted(record['cache_hits'], 'reply', 'replies')} from a cache"
    ended = record["status"] in ("finished", "paused") and record["stop_message"]
    end = f"stopped as {ended}" if ended else f"was {record['status']} at the time of writing"
    return [*sentences, f"The crawl made {spent}, and {end}."]


def _dates(first: datetime | None, last: datetime | None) -> str:
    days = list(dict.fromkeys(f"{day.day} {day:%B %Y}" for day in (first, last) if day))
    return f"between {days[0]} and {days[1]} " if len(days) > 1 else "".join(f"on {day} " for day in days)


def _steering(turn: Mapping[str, Any]) -> str:
    changes = []
    if turn.get("seeds"):
        changes.append(f"added {counted(len(turn['seeds']), 'seed')}")
    if turn.get("exclude"):
        changes.append(f"excluded {counted(len(turn['exclude']), 'node')}")
    if turn.get("where"):
        changes.append(f"kept to nodes with {turn['where']}")
    elif turn.get("where") == "" and turn.get("visited"):
        changes.append("lifted the condition")
    if finishing := turn.get("finishing"):
        changes.append(f"turned to community {finishing['community']} of “{finishing['partition']}”")
    if turn.get("retried"):
        changes.append("retried the unavailable nodes")
    return " and ".join(changes)


def _communities(record: Mapping[str, Any], row: Mapping[str, Any] | None, lead: Mapping[str, Any]) -> str:
    if row is None or lead["partition"] == "live":
        how = f"Coterie's “{record['parameters'].get('labels')}” labels, given during the crawl,"
    elif row["method"] in ("labels", "generate"):
        how = f"The known groups “{lead['partition']}”"
    else:
        settings = _settings({key: value for key, value in row["parameters"].items() if key != "frontier"})
        how = f"The method “{row['method']}”{_cited(row['method'])}" + f", with {settings}," * bool(settings)
    share = f" ({lead['coverage']:.0%} of all)" * (lead["coverage"] < 1)
    found = counted(lead["communities"], "community", "communities")
    modularity = f", with a modularity of {lead['modularity']:.2f}" * (lead["communities"] > 1)
    return f"{how} divided {counted(lead['members'], 'node')}{share} into {found}{modularity}."


def _settings(values: Mapping[str, Any]) -> str:
    said = {key.replace("_", " "): value for key, value in values.items() if value is not None and value is not False}
    said = {"weights" if key == "weighted" else key: value for key, value in said.items()}
    return ", ".join(
        key if value is True else f"{key} {shortened(listed(value, 5) if isinstance(value, list) else str(value), 80)}"
        for key, value in said.items()
    )


def _cited(method: str) -> str:
    return f" ({REFERENCES[method].cited})" if method in REFERENCES else ""

"""The terms that a report may need, in plain words."""

from __future__ import annotations

import re

from coterie.reports.document import Document

TERMS = {
    "community": "A group of nodes with many links among them, and fewer to the rest.",
    "partition": "One way to divide the nodes into communities. Each method gives its own.",
    "live": "The partition that was made while the crawl ran.",
    "leiden": "A standard method that finds the communities of a whole network.",
    "robust": "Tighter than any group in a shuffled network, and found again when a tenth of the links is missing.",
    "fragile": "Tighter than chance explains, but its borders move when a tenth of the links is missing.",
    "chance": "A shuffled network, with the same number of links at each node, has groups that are as tight.",
    "stability": "How much of a community is found again when a tenth of the links is missing, from 0 to 1.",
    "fetched": "The share of a community's links that lead to nodes which the crawl has visited.",
    "seed": "A node that the crawl started from.",
    "frontier": "The nodes that visited ones link to, and that have not been fetched themselves.",
    "modularity": "How many more links lie inside communities than chance would put there. It is at most 1.",
    "coverage": "The share of the visited nodes that a partition gives a community.",
    "stale": "Made before the crawl grew, so that it lacks the later nodes.",
    "degree": "The number of a node's links.",
    "reference score": "The share of a node's links that led to visited nodes when it was fetched.",
    "NMI": "Normalised mutual information: how much two partitions agree, from 0 to 1.",
    "ARI": "Adjusted Rand index: how much two partitions agree on pairs of nodes, where 0 is chance and 1 the same.",
    "Jaccard": "What two sets have in common, as a share of all that is in either.",
    "F1": "How well the communities of one partition are matched by those of another, from 0 to 1.",
    "dendrogram": "A tree that shows in which order a method merged groups of nodes.",
}
_ON_EVERY_MAP = "community seed frontier robust fragile chance stability fetched"


def terms_in(document: Document) -> dict[str, str]:
    """Return the terms that a report uses, each with its meaning."""
    said = [*document.findings, *document.headline, _ON_EVERY_MAP if document.explorer else ""]
    said += [f"{figure.title} {figure.caption}" for figure in document.figures if not figure.thin]
    for table in (table for section in document.sections for table in section.tables):
        said += [table.title, *(str(cell) for row in table.rows[:6] for item in row.items() for cell in item)]
    text = " ".join(said)
    return {term: meaning for term, meaning in TERMS.items() if re.search(rf"\b{term}", text, re.IGNORECASE)}

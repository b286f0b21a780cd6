"""What a node is called on a map."""

from __future__ import annotations

from coterie.graph import Graph


def short_labels(graph: Graph, attributes: bool = True) -> dict[str, str]:
    """Return the labels for a map. A work goes by its first author and year, as its title would take too much room.

    >>> told = {"label": {"w": "On gears"}, "authors": {"w": ["de Ash, Al"]}, "year": {"w": 2001}}
    >>> short_labels(Graph.from_edges(["wx"], attributes=told))
    {'w': 'de Ash 2001'}
    """
    labels = {node: str(label) for node, label in graph.attributes.get("label", {}).items()}
    years = graph.attributes.get("year", {}) if attributes else {}
    for node, authors in graph.attributes.get("authors", {}).items():
        if node in years and isinstance(authors, list) and authors and str(authors[0]).strip():
            labels[node] = f"{_family_name(str(authors[0]))} {years[node]}"
    return labels


def _family_name(author: str) -> str:
    """Take what stands before a comma, or else the last word that is neither initials nor a number."""
    family, comma, _ = author.partition(",")
    if comma:
        return family
    words = family.split()
    spelled_out = [word for word in words if not word.isupper() and not word.isdecimal()]
    return (spelled_out or words)[-1]

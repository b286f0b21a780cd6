"""Write a graph's works as a reading list, leading ones first: RIS, BibTeX or a workbook."""

from __future__ import annotations

import io
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from coterie.errors import InputError
from coterie.formats.attributes import plain, text
from coterie.formats.records import fields
from coterie.formats.records.spelling import dois_in, folded, surname_key
from coterie.formats.records.works import Work, works_of
from coterie.graph import Graph

_FIRST_COLUMNS = ("label", "community_name", "authors", "year", "venue", "doi", "citations")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_LONGEST_CELL, _MOST_ROWS = 32_767, 1_048_575
"""Excel's limits."""
_LATEX = {sign: rf"\{sign}" for sign in "&%$#_"} | {
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}


def write_ris(graph: Graph) -> Iterator[str]:
    """Write a record for each work. Its note names its community."""
    for work, note in _works(graph):
        lines = [("TY", "JOUR" if work.venue else "GEN"), ("TI", work.title), *(("AU", name) for name in work.authors)]
        lines += [("PY", str(work.year or "")), ("T2", work.venue), ("VL", work.volume), ("SP", work.page)]
        lines += [("DO", work.doi), ("UR", work.url), ("AB", work.abstract), *(("KW", term) for term in work.keywords)]
        lines += [("N1", note)]
        yield "".join(f"{tag}  - {' '.join(value.split())}\n" for tag, value in lines if value) + "ER  - \n\n"


def write_bibtex(graph: Graph) -> Iterator[str]:
    """Write an entry for each work, with a key such as ``alder2015``."""
    uses: Counter[str] = Counter()
    for work, note in _works(graph):
        name = surname_key(work.authors[0]) if work.authors else folded(work.title).partition(" ")[0]
        key = (re.sub("[^a-z]", "", name) or "work") + str(work.year or "")
        uses[key] += 1
        authors = (f"{{{_latex(name)}}}" if " and " in name.lower() else _latex(name) for name in work.authors)
        texts = {"title": work.title, "year": str(work.year or ""), "journal": work.venue, "volume": work.volume}
        texts |= {"pages": work.page, "abstract": work.abstract, "keywords": "; ".join(work.keywords), "annote": note}
        values = {"author": " and ".join(authors)} | {name: _latex(value) for name, value in texts.items()}
        values |= {"doi": _address(work.doi), "url": _address(work.url)}
        body = "".join(f"  {name} = {{{value}}},\n" for name, value in values.items() if value)
        yield f"@{'article' if work.venue else 'misc'}{{{key}{f'-{uses[key]}' * (uses[key] > 1)},\n{body}}}\n\n"


def write_workbook(graph: Graph) -> Iterator[bytes]:
    """Write a sheet of the nodes, leading ones first, and one of the edges. Text is never a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if max(len(graph), graph.edge_count) > _MOST_ROWS:
        raise InputError(f"A sheet holds {_MOST_ROWS:,} rows at most. Export one --community, or write CSV.")
    book = Workbook(write_only=True)

    def add(sheet: Any, values: list[Any]) -> None:
        cells = [WriteOnlyCell(sheet, _cell(value)) for value in values]
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type = "s"
        sheet.append(cells)

    nodes, edges = book.create_sheet("Nodes"), book.create_sheet("Edges")
    names = sorted(graph.attributes, key=lambda name: (*_FIRST_COLUMNS, name).index(name))
    nodes.freeze_panes = "A2"
    nodes.column_dimensions["A"].width, nodes.column_dimensions["B"].width = 28, 70
    add(nodes, ["Id", *(f"attr_{name}" if re.fullmatch(r"(?i)(attr_)*id", name) else name for name in names)])
    for node in _leading_first(graph):
        add(nodes, [node, *(graph.attributes[name].get(node) for name in names)])
    add(edges, ["Source", "Target", "Type", *["Weight"] * graph.weighted])
    weights = graph.edge_arrays()[2]
    for at, ends in enumerate(graph.edges()):
        add(edges, [*ends, "Directed" if graph.directed else "Undirected", *(() if weights is None else [weights[at]])])
    book.save(content := io.BytesIO())
    yield content.getvalue()


def _leading_first(graph: Graph) -> list[str]:
    """Return the ids community by community, largest first. In each, those lead that its members link to most."""
    community_of = graph.attributes.get("community", {})
    communities = [str(community_of.get(node, "")) for node in graph.ids]
    numbers = np.unique(communities, return_inverse=True)[1]
    inside = numbers[graph.rows()] == numbers[graph.indices]
    weights = None if graph.weights is None else graph.weights[inside]
    received = np.bincount(graph.indices[inside], weights, minlength=len(graph))
    cited = [graph.attributes.get("citations", {}).get(node) for node in graph.ids]
    citations = np.array([count if isinstance(count, int) else 0 for count in cited], dtype=np.float64)
    order = np.lexsort((-citations, -received, numbers, -np.bincount(numbers)[numbers]))
    return [graph.ids[at] for at in order.tolist()]


def _works(graph: Graph) -> Iterator[tuple[Work, str]]:
    found = fields.PAPERS.among(list(graph.attributes))
    if not (found["title"] or found["doi"] or found["authors"] or any(map(dois_in, graph.ids))):
        raise InputError("The nodes are no works, as they have no title, DOI or authors. A workbook (.xlsx) lists any.")
    order = _leading_first(graph)
    columns = {name: graph.attributes[name] for names in found.values() for name in names}
    records = ({name: _texts(values.get(node)) for name, values in columns.items()} for node in order)
    labels, communities = graph.attributes.get("label", {}), graph.attributes.get("community_name", {})
    for node, work in zip(order, works_of(records, fields.PAPERS), strict=True):
        work.title = work.title or str(labels.get(node, node))
        work.doi = work.doi or next(iter(dois_in(node)), "")
        yield work, f"Community: {communities[node]}" if node in communities else ""


def _texts(value: Any) -> str | list[str]:
    value = plain(value)
    return [str(item) for item in value] if isinstance(value, list) else "" if value is None else str(value)


def _latex(content: str) -> str:
    return " ".join("".join(_LATEX.get(sign, sign) for sign in content).split())


def _address(content: str) -> str:
    """BibTeX reads a DOI or an address as it stands, so only braces and spaces could do harm."""
    return re.sub(r"[{}\\\s]", lambda found: f"%{ord(found[0]):02X}", content)


def _cell(value: Any) -> Any:
    value = plain(value)
    if isinstance(value, list):
        value = "; ".join(map(str, value))
    # Excel keeps 15 digits of a number.
    if value is None or isinstance(value, bool) or (isinstance(value, int | float) and abs(value) < 10**15):
        return value
    return _CONTROLS.sub("", text(value))[:_LONGEST_CELL]

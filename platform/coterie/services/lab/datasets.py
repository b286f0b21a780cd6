"""Read the papers' public data sets from a folder."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from coterie.errors import InputError
from coterie.formats import read_graph, read_labels
from coterie.graph import Graph
from coterie.lab.papers.study import Dataset
from coterie.partition import Partition

log = logging.getLogger(__name__)


def read_data(folder: str | os.PathLike[str] | None, names: Iterable[str]) -> dict[str, Dataset]:
    """Return those of the named data sets whose files are in ``folder``, with a warning for each other."""
    root = None if folder is None else Path(folder).expanduser()
    if root is not None and not root.is_dir():
        raise InputError(f"There is no folder {root}. Name the folder that holds the data sets.")
    found = {}
    for name in names:
        reader, *files = _DATA[name]
        if root is None or not all((root / file).is_file() for file in files):
            log.warning("The results on %s are left out: they need %s in the data folder.", name, " and ".join(files))
            continue
        try:
            found[name] = reader(*(root / file for file in files))
        except InputError:
            raise
        except (ValueError, KeyError) as error:
            raise InputError(f"{root / files[0]} is not the {name} data set ({error}). Replace it.") from None
    return found


def _karate(members: Path, factions: Path) -> Dataset:
    # The factions' file counts the members from 0, and the graph's from 1.
    groups = {str(int(node) + 1): group for node, group in read_labels(factions).items()}
    return read_graph(members, weighted=False), Partition.from_mapping(groups)


def _labelled(attribute: str) -> Callable[[Path], Dataset]:
    return lambda path: (read_graph(path, weighted=False), read_labels(path, attribute=attribute))


def _enron(path: Path) -> Dataset:
    return read_graph(path, directed=False, weighted=False), Partition.from_numbers({})


def _roget(path: Path) -> Dataset:
    """Read lines such as ``1existence:2 69``. A star starts a comment, and a backslash continues a line."""
    rows = re.findall(r"^(\d+)([^:\n]+):(.*)$", path.read_text("latin-1").replace("\\\n", ""), re.MULTILINE)
    if not rows:
        raise ValueError("it lists no categories")
    arcs = ((number, other) for number, _, others in rows for other in others.split())
    words = {number: word for number, word, _ in rows}
    return Graph.from_edges(arcs, nodes=words, attributes={"label": words}), Partition.from_numbers({})


def _coauthors(authors: Path, authorships: Path) -> Dataset:
    """Link the authors of each paper. An edge's weight is the number of joint papers."""
    how = {"sep": "\t", "dtype": str, "encoding": "utf-8-sig", "quoting": 3, "keep_default_na": False}
    names = dict(pd.read_csv(authors, names=["author", "name"], **how).itertuples(index=False))
    wrote = pd.read_csv(authorships, names=["paper", "author"], **how).drop_duplicates()
    pairs = wrote.merge(wrote, on="paper").query("author_x < author_y")
    graph = Graph.from_edges(
        ((a, b, 1) for a, b in zip(pairs["author_x"], pairs["author_y"], strict=True)), nodes=names
    )
    return replace(graph, attributes={"label": names}), Partition.from_numbers({})


_DATA: dict[str, tuple[Callable[..., Dataset], *tuple[str, ...]]] = {
    "karate": (_karate, "karate.gml", "karate.clusters"),
    "football": (_labelled("value"), "football.gml"),
    "santafe": (_labelled("membership"), "santafe.gml"),
    "roget": (_roget, "roget.dat"),
    "enron": (_enron, "email-Enron.txt.gz"),
    "dblp": (_coauthors, "dblp_four_area/author.txt", "dblp_four_area/paper_author.txt"),
}

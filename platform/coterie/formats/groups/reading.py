"""Known groups, from a table, from the output of a detection tool, or from an attribute of a graph's nodes."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from coterie._util.options import checked, require_choice
from coterie._util.text import did_you_mean, listed, quoted
from coterie.columns.names import find
from coterie.errors import InputError, UsageError
from coterie.formats.base import FORMATS, format_name
from coterie.formats.document import Document
from coterie.formats.reading import open_document, read_document
from coterie.partition import Partition

if TYPE_CHECKING:
    from coterie.formats.groups.tools import Members, Network, Pairs

_LAYOUTS = ("table", "communities", "named", "lines", "clu")
_NUMBER_LIST = re.compile(r"\[\d+(, \d+)*\]")
"""How a list of communities is written in a format that has no lists."""


@checked
def read_labels(
    path: str | os.PathLike[str],
    *,
    layout: str | None = None,
    attribute: str | None = None,
    node_column: str | int | None = None,
    network: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Partition:
    """Read known groups, which may overlap.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed or in an archive.
    layout : str, optional
        ``table`` has a node and its group in each row, ``communities`` has a community's members on each line,
        ``named`` has its name before them, ``lines`` has the label of node i on line i, and ``clu`` is Pajek's or
        Infomap's. The default is a guess.
    attribute : str, optional
        The node attribute of a graph file, or the column of a table, that holds the groups.
    node_column : str or int, optional
        The column that holds the nodes, by name or by number from 1.
    network : str or path, optional
        The Pajek file whose vertices a .clu file follows. The default is the .net file of the same name.
    **options
        Options of the file's format, as for ``read_graph``.

    Returns
    -------
    Partition
        The groups with their ``names``. ``details["notes"]`` says what was inferred.
    """
    if layout is not None:
        require_choice("layout", layout, _LAYOUTS)
    document = open_document(path, options)
    if document.options.project is not None:
        raise UsageError("A projection has no bearing on groups. Drop the option project.")
    pairs, communities = _memberships(document, layout, attribute, node_column, network)
    partition = Partition.from_groups(communities) if communities else _of_pairs(pairs, document)
    if not partition:
        raise document.error("it puts no node in a group.")
    if remark := lookalike_groups(partition):
        document.note(remark)
    return replace(partition, details={"notes": document.notes})


def lookalike_groups(partition: Partition) -> str | None:
    """Point out two groups whose names differ only in case, or in how an accent is encoded."""
    spellings: dict[str, str] = {}
    for title in partition.names.values():
        if (twin := spellings.setdefault(unicodedata.normalize("NFKC", title).casefold().rstrip("."), title)) != title:
            return f"{twin[:60]!a} and {title[:60]!a} look alike, but are two groups"
    return None


def group_attribute(attributes: Mapping[str, Mapping[str, Any]], wanted: str | None) -> str:
    """Return the attribute called ``wanted``, or else the only one that could hold groups."""
    names = list(attributes)
    if wanted is None:
        shared = [name for name in names if len({*map(str, attributes[name].values())}) < len(attributes[name])]
        likely = [name for name in shared if name == "value" or find([name], "group") is not None] or shared
        if len(likely) == 1:
            return likely[0]
    elif wanted in attributes:
        return wanted
    cause = "no one attribute clearly holds the groups." if wanted is None else f"no node has {quoted(wanted)}."
    offer = f"Name one (--attribute) of: {listed(names)}." if names else "The nodes have no attributes."
    raise InputError(f"{cause}{did_you_mean(wanted or '', names)} {offer}")


def of_attribute(values: Mapping[str, Any]) -> Partition:
    """Group nodes by a value. A list puts a node in several groups, and None, NaN or NA in none.

    >>> of_attribute({"a": "x", "b": ["x", "y"]}).communities()
    {0: ['a', 'b'], 1: ['b']}
    """
    return _of_pairs(values.items())


def _of_pairs(pairs: Iterable[tuple[str, Any]], document: Document | None = None) -> Partition:
    from coterie.columns.groups import missing_groups

    groups: dict[str, list[str]] = {}
    for node, value in pairs:
        if isinstance(value, str) and _NUMBER_LIST.fullmatch(value):
            value = re.findall(r"\d+", value)
        for group in value if isinstance(value, list | set | frozenset) else [value]:
            if not _is_nothing(group):
                groups.setdefault(str(group), []).append(node)
    for name in sorted(missing_groups(groups, among_words=document is not None)):
        # R puts quotes round a text NA, and none round a missing one.
        in_quotes = document is not None and name == "NA" and '"NA"' in document.head
        if in_quotes and not all(map(str.isdecimal, groups.keys() - {name})):
            continue
        nodes = groups.pop(name)
        if document:
            document.note(f"node{{s}} with {quoted(name)} left without a group", len(nodes))
    names = sorted(groups)
    return Partition.from_groups([groups[name] for name in names], names)


def _is_nothing(value: Any) -> bool:
    if value is None or isinstance(value, str):
        return not value
    return type(value).__name__ == "NAType" or (getattr(value, "ndim", 0) == 0 and bool(value != value))


def _memberships(
    document: Document, layout: str | None, attribute: str | None, node_column: str | int | None, network: Network
) -> tuple[Pairs, Members]:
    from coterie.formats.groups import memberships, tools

    by_column = attribute is not None or node_column is not None
    if layout == "clu" or (layout is None and not by_column and tools.is_clu(document)):
        return tools.of_clu(document, network), []
    if layout is None and tools.is_tree(document):
        return tools.of_tree(document), []
    name = format_name(document)
    is_json = name == "json" or (name == "edgelist" and re.match(r"\[\s*(\[|\d+\s*,)", document.head))
    if is_json and (found := tools.of_json(document, layout, attribute, node_column)) is not None:
        return found
    with_nodes = {"edges.csv", "nodes.csv"} <= {*document.members} and document.options.member is None
    if (cells := FORMATS.get(name).table) is None or with_nodes:
        attributes = read_document(document).attributes
        document.notes[:] = [note for note in document.notes if note.startswith(("nodes named", "encoding"))]
        try:
            attribute = group_attribute(attributes, attribute)
        except InputError as error:
            raise document.error(str(error)) from None
        document.note(f"groups from {quoted(attribute)}")
        return list(attributes[attribute].items()), []
    pairs = None
    if name not in ("xlsx", "parquet") and not by_column and layout != "communities":
        if layout == "lines" or (layout is None and not re.search(r"\bcmty\b", document.name)):
            pairs = tools.of_lines(document, certain=layout == "lines")
        pairs = pairs or tools.of_named_lines(document, layout)
    elif layout == "lines":
        raise UsageError("The layout lines is for plain text with one label a line. Drop it, or the other options.")
    return (pairs, []) if pairs else memberships.of_table(cells(document), layout, attribute, node_column)

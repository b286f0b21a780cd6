"""Known groups: node-group tables, one community a line, Pajek's .clu, or an attribute of a graph's nodes."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from coterie._util.options import checked, require_choice
from coterie._util.text import did_you_mean, listed, quoted
from coterie.errors import InputError
from coterie.formats.base import format_of
from coterie.formats.document import Document
from coterie.formats.reading import open_document
from coterie.partition import Partition

if TYPE_CHECKING:
    from coterie.formats.table import Table

_LAYOUTS = ("table", "communities", "clu")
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
        ``table`` has a node and its group in each row, ``communities`` has a community's members on each line, and
        ``clu`` is Pajek's. The default is a guess.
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
    if layout == "clu" or (layout is None and document.suffix == ".clu"):
        partition = _of_clu(document, network)
    elif (kind := format_of(document)).table is None:
        attributes = kind.read(document).attributes
        document.notes[:] = [note for note in document.notes if note.startswith(("nodes named", "encoding"))]
        try:
            attribute = group_attribute(attributes, attribute)
        except InputError as error:
            raise document.error(str(error)) from None
        document.note(f"groups from {quoted(attribute)}")
        partition = of_attribute(attributes[attribute])
    else:
        partition = _of_table(kind.table(document), layout, attribute, node_column)
    if not partition:
        raise document.error("it puts no node in a group.")
    spellings: dict[str, str] = {}
    for title in partition.names.values():
        if (twin := spellings.setdefault(unicodedata.normalize("NFKC", title).casefold().rstrip("."), title)) != title:
            document.note(f"{twin[:60]!a} and {title[:60]!a} look alike, but are two groups")
            break
    return replace(partition, details={"notes": document.notes})


def group_attribute(attributes: Mapping[str, Mapping[str, Any]], wanted: str | None) -> str:
    """Return the attribute called ``wanted``, or else the only one that could hold groups."""
    from coterie.formats.headers import find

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
    """Group nodes by a value. A list puts a node in several groups.

    >>> of_attribute({"a": "x", "b": ["x", "y"]}).communities()
    {0: ['a', 'b'], 1: ['b']}
    """
    return _of_pairs(values.items())


def _of_pairs(pairs: Iterable[tuple[str, Any]]) -> Partition:
    groups: dict[str, list[str]] = {}
    for node, value in pairs:
        if isinstance(value, str) and _NUMBER_LIST.fullmatch(value):
            value = re.findall(r"\d+", value)
        for group in value if isinstance(value, list) else [value]:
            if group is not None and group != "":
                groups.setdefault(str(group), []).append(node)
    names = sorted(groups)
    return Partition.from_groups([groups[name] for name in names], names)


def _of_clu(document: Document, network: str | os.PathLike[str] | None) -> Partition:
    from coterie.formats.pajek import read_clu, vertex_names

    clusters, beside = read_clu(document), document.path.with_suffix(".net")
    ids = [str(number) for number in range(1, len(clusters) + 1)]
    if network is not None or beside.is_file():
        other = Document(network or beside, document.options)
        ids = vertex_names(other)
        if len(ids) != len(clusters):
            raise document.error(f"it has {len(clusters):,} vertices, but {other.path} has {len(ids):,}.")
        document.note(f"vertices named as in {quoted(other.path.name)}")
    return _of_pairs(zip(ids, clusters, strict=True))


def _of_table(table: Table, layout: str | None, attribute: str | None, node_column: str | int | None) -> Partition:
    from coterie.formats.headers import chosen, find, spelled, with_header

    def known(row: Sequence[str]) -> bool:
        return find(row, "id") is not None and (find(row, "group") is not None or "label" in map(spelled, row))

    document = table.document
    if layout is None and re.search(r"\bcmty\b", document.name):
        layout = "communities"
    if layout != "communities":
        table = with_header(table, known, (attribute, node_column))
    if not len(table):
        raise document.error("it holds no groups.")
    named = table.names or attribute is not None or node_column is not None
    if (layout or ("table" if named else _layout(table))) == "communities":
        document.note("one community a line")
        return Partition.from_groups(filter(None, table.row(at)) for at in range(len(table)))
    node = (find(table.names, "id") or 0) if node_column is None else chosen(table, node_column, "node_column")
    table.require(table.filled(node), "expected a node")
    nodes = table.column(node).to_pylist()
    if not named:
        rows, _, groups = table.tails()
        return _of_pairs(zip((nodes[row] for row in rows.tolist()), groups.column(0).to_pylist(), strict=True))
    table.require(table.widths <= len(table.names or range(table.width)), "expected no more cells than the header's")
    others = [at for at in range(table.width) if at != node and (not table.names or table.names[at])]
    group = find(table.names, "group", [node]) if attribute is None else chosen(table, attribute, "attribute")
    if group is None and len(others) != 1:
        raise document.error(f"name the column of the groups (--attribute): {listed(map(table.title, others))}.")
    group = others[0] if group is None else group
    document.note(f"nodes from {table.title(node)}, groups from {table.title(group)}")
    document.note("row{s} without a group skipped", int((~table.filled(group)).sum()))
    return _of_pairs(zip(nodes, table.column(group).to_pylist(), strict=True))


def _layout(table: Table) -> str:
    """Tell rows of a node and its groups from rows of members."""
    pairs = table.widths == 2
    if pairs.all():
        return "table"
    members = table.tails(0)[2].column(0)
    if table.width > 2 and (pairs.mean() <= 0.5 or len(members.unique()) == len(members)):
        counted = table.width < 10 and len(table) > 3 and (np.diff(table.numbers(0)) == 1).all()
        if not counted and (len(np.unique(table.widths)) > 1 or 2 * len(members.unique()) > len(members)):
            return "communities"
    fix = "Say layout=table for a node and its groups in each row, or layout=communities for a community in each."
    table.require(pairs, "expected a node and its group", fix)
    return "table"

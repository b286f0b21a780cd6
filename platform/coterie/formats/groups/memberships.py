"""Known groups in a table: a node and its groups in each row, or a community in each."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from coterie.columns import values
from coterie.columns.groups import choose_groups, names_groups
from coterie.columns.names import find, is_known, is_noun, spelled
from coterie.formats.groups.tools import Members, Pairs, of_keyed, split_lists
from coterie.formats.tables.headers import chosen, with_header
from coterie.formats.tables.table import Table, is_number

_COLUMNS = {"scored": (2, 1), "indexed": (3, 2)}
"""The columns of group and node in a table without a header, which ends with a score or starts with an index."""


def of_table(
    table: Table, layout: str | None, attribute: str | None, node_column: str | int | None
) -> tuple[Pairs, Members]:
    """Return pairs of a node and a group, or else communities without names."""
    document, top = table.document, table.top()

    def known(row: Sequence[str]) -> bool:
        if find(row, "id") is not None and (find(row, "group") is not None or "label" in map(spelled, row)):
            return True
        below = {cell for other in top if other != row for cell in other}
        named = 1 < len(row) == len(top[-1]) and any(map(names_groups, row)) and below.isdisjoint(row)
        return named and (
            sum(is_known(cell) or is_noun(cell) or names_groups(cell) for cell in row) > 1 or len(top) > 3
        )

    if layout is None and re.search(r"\bcmty\b", document.name):
        layout = "communities"
    if layout is None and (document.suffix == ".circles" or _starts_with_names(top)):
        layout = "named"
    if layout not in ("communities", "named") or (layout == "named" and document.options.header):
        table = with_header(table, known, (attribute, node_column))
    if not len(table):
        raise document.error("it holds no groups.")
    if layout in (None, "table") and (table.names or attribute is not None or node_column is not None):
        return _of_columns(table, attribute, node_column), []
    layout = layout or _layout(table)
    if layout in _COLUMNS:
        return _of_columns(table, *_COLUMNS[layout]), []
    rows = [list(filter(None, table.row(at))) for at in range(len(table))]
    if layout == "communities":
        document.note("one community a line")
        return [], rows
    table.require(table.filled(0), "expected a node")
    keys, lists = [row[0] for row in rows], [row[1:] for row in rows]
    return of_keyed(document, keys, lists, None if layout == "keyed" else layout), []


def _of_columns(table: Table, attribute: str | int | None, node_column: str | int | None) -> Pairs:
    document = table.document
    table.require(table.widths <= len(table.names or range(table.width)), "expected no more cells than the header's")
    node = None if node_column is None else chosen(table, node_column, "node_column")
    group = None if attribute is None else chosen(table, attribute, "attribute")
    with document.judging():
        node, group = choose_groups(table, node, group)
    table.require(table.filled(node), "expected a node")
    document.note(f"nodes from {table.title(node)}, groups from {table.title(group)}")
    document.note("row{s} without a group skipped", int((~table.filled(group)).sum()))
    pairs = list(zip(table.column(node).to_pylist(), table.column(group).to_pylist(), strict=True))
    if table.names and spelled(table.names[node]) in ("members", "nodes") and len({g for _, g in pairs}) == len(pairs):
        document.note("each group with its members")
        members = split_lists([cell for cell, _ in pairs])
        return [(member, name) for found, (_, name) in zip(members, pairs, strict=True) for member in found]
    return pairs


def _starts_with_names(rows: list[list[str]]) -> bool:
    """Recognise first cells such as ``circle0`` and ``circle1``, before members that are not named so."""
    found = [re.fullmatch(r"(?i)(circle|community|comm|cluster|group|module|team)[ _-]?\d+", row[0]) for row in rows]
    return bool(rows) and all(found) and max(map(len, rows)) > 2


def _layout(table: Table) -> str:
    """Tell rows of a node and its groups from rows of members. ``keyed`` leaves open which of the two comes first."""
    pairs, first = table.widths == 2, table.column(0)
    if pairs.all():
        return "keyed"
    rest, running = table.tails()[2].column(0), values.is_running(first)
    if (table.widths == 3).all():
        if values.holds_fractions(table.column(2)):
            return "scored"
        nodes, groups = (values.distinct(table.column(at)) for at in (1, 2))
        if running and groups < nodes == len(table) and not is_number(table.row(0)[1]):
            return "indexed"
    if table.width > 2 and values.distinct(first) == len(table):
        if values.all_match(rest, r"^\d+$") and not values.matching(first, values.NUMERIC).any():
            return "keyed"
        if _is_lfr(table, rest, running):
            return "table"
    members = table.tails(0)[2].column(0)
    if table.width > 2 and (pairs.mean() <= 0.5 or len(members.unique()) == len(members)):
        counted = table.width < 10 and len(table) > 3 and (np.diff(table.numbers(0)) == 1).all()
        if not counted and (len(np.unique(table.widths)) > 1 or 2 * len(members.unique()) > len(members)):
            return "communities"
    if table.width == 2 and table.delimiter != " " and 2 * values.distinct(rest) <= pairs.sum():
        return "table"
    fix = "Say layout=table for a node and its groups in each row, or layout=communities for a community in each."
    table.require(pairs, "expected a node and its group", fix)
    return "table"


def _is_lfr(table: Table, rest: Any, running: bool) -> bool:
    """Recognise each node once, followed by one or more of far fewer groups, which LFR numbers from 1."""
    count = values.distinct(rest)
    numbered = values.all_match(rest, r"^\d{1,9}$") and int(rest.cast("int64").to_numpy().max()) <= count
    if not (table.widths > 1).all() or not (numbered or len(table) >= 10):
        return False
    if running and numbered:
        return count < len(table)
    return 2 * count < len(table) and (running or (table.widths == 2).mean() > 0.5)

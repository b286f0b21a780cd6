"""Choose the columns of a node and its group, and tell a missing group from a named one."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from coterie._util.text import listed, quoted
from coterie.columns import Unclear, values
from coterie.columns import names as words
from coterie.columns.values import Columns

_ALSO_GROUPS = re.compile(r"(team|label|target|side|party|type|topic|comm|com|louvain|leiden|infomap|grp)(id|name)?")


def names_groups(name: str) -> bool:
    """Say whether a heading is a word for a group."""
    singular = re.sub("(?i)ies$", "y", name).removesuffix("s")
    return any(words.plays(word, "group") or _ALSO_GROUPS.fullmatch(words.spelled(word)) for word in (name, singular))


def choose_groups(table: Columns, node: int | None = None, group: int | None = None) -> tuple[int, int]:
    """Return the columns of the nodes and of the groups. Those that are given stay."""
    names = [*(table.names or ()), *[""] * table.width][: table.width]
    group = words.find(names, "group", [node]) if group is None else group
    if group is None and words.names_both_ends(names):
        raise Unclear("it is a table of edges. Give a table of nodes, or name the column of the groups (--attribute).")
    node = words.find(names, "id", [group]) if node is None else node
    if node is None:
        node = _node(table, names, group)
    if group is not None:
        return node, group
    others = [at for at in range(table.width) if at != node and not (table.names and _is_index(table, names, at))]
    others = others or [at for at in range(node + 1, table.width) if names[at]]
    likely = others if len(others) < 2 else [at for at in others[:100] if _could_be_groups(table, at)]
    likely = [at for at in likely if names_groups(names[at])] or likely
    if len(likely) != 1:
        raise Unclear(f"name the column of the groups (--attribute): {listed(map(table.title, others))}.")
    return node, likely[0]


def keys_are_nodes(keys: Sequence[str], members: Collection[str]) -> bool:
    """Say whether rows give a node and its groups, and not a group and its members. Nodes outnumber groups."""
    nodes, groups = len({*keys}), len({*members})
    if nodes >= groups and (nodes > groups or len(members) == len(keys)):
        return True
    if groups >= 1.5 * nodes or (groups > nodes and groups == len(members)):
        return False
    raise Unclear(
        f"{quoted(keys[0])} may be a node or a group. Say layout=table if each row starts with a node, or "
        "layout=named if it starts with the name of a group."
    )


def missing_groups(groups: Collection[str], among_words: bool = True) -> set[str]:
    """Return those of the groups' names that mean no group. NA among codes such as EU is a place.

    >>> missing_groups({"1", "NA"}), missing_groups({"red", "NA"}), missing_groups({"EU", "NA"})
    ({'NA'}, {'NA'}, set())
    """
    marks = {group for group in groups if re.match(values.MISSING, group)}
    others = [group for group in groups if group not in marks]
    if all(re.match(values.NUMERIC, group) for group in others):
        return marks
    codes = all(re.fullmatch("[A-Z]{2,5}", group) for group in others)
    return marks & {"", *(("nan", "NaN", "<NA>", "#N/A", "N/A", *["NA"] * (not codes)) if among_words else ())}


def _node(table: Columns, names: list[str], group: int | None) -> int:
    free = [at for at in range(min(table.width, 100)) if at != group]
    if not free:
        raise Unclear("it has one column, so nothing names the nodes. Say layout=lines if line i belongs to node i.")
    index = [at for at in free if table.names and _is_index(table, names, at)]
    own = [at for at in free if at not in index]
    if not table.names or len(own) < 1 + (group is None):
        return index[-1] if index else free[0]
    if index and not values.all_match(table.column(index[-1]), values.NUMERIC):
        return index[-1]
    if nouns := [at for at in own if words.is_noun(names[at]) and not names_groups(names[at])]:
        return nouns[0]
    for at in own:
        column = table.column(at)
        identifies = values.distinct(column) == len(table) and not values.holds_fractions(column)
        if identifies and (not index or at == own[0] or not values.all_match(column, values.NUMERIC)):
            return at
    return index[-1] if index else own[0]


def _is_index(table: Columns, names: list[str], at: int) -> bool:
    if words.is_row_names(names[at]):
        return True
    if at > 1 or table.width < 3 or words.is_noun(names[at]) or not values.is_running(table.column(at)):
        return False
    return words.is_counter(names[at]) or not values.all_match(table.column(at + 1), values.NUMERIC)


def _could_be_groups(table: Columns, at: int) -> bool:
    column = table.column(at)
    return 3 * values.distinct(column) <= 2 * len(table) and not values.holds_fractions(column)

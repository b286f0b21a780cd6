"""Tell a block of numbers, which is a matrix, from rows of edges that happen to be numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np

from coterie._util.text import quoted
from coterie.columns import Unclear
from coterie.columns import names as words
from coterie.graph import Floats

TWO_MODE_FIX = (
    "Say --two-mode if its rows and columns are two kinds of node, or format=edgelist if each row is an edge."
)


def names_edges(names: Sequence[str]) -> bool:
    """Say whether a header is that of an edge table, whatever stands below it."""
    if words.names_both_ends(names) or (len(names) < 50 and words.find(names, "weight") is not None):
        return True
    pair = words.numbered_pair(names)
    return pair is not None and sum(words.spelled(name).startswith(pair[2]) for name in names) == 2


def same_nodes(above: Sequence[str], beside: Sequence[str], looks_square: Callable[[], bool]) -> list[str] | None:
    """Return the columns' nodes if they are the rows' nodes, though perhaps mangled.

    Columns that are merely numbered count if the numbers themselves look like those of one kind of node.
    """
    if len(above) != len(beside) or len({*beside}) < len(beside):
        return None
    if sorted(found := words.matched(above, beside)) == sorted(beside):
        return found
    return list(beside) if words.is_numbering(above) and looks_square() else None


def is_incidence(above: Sequence[str], beside: Sequence[str], cells: Floats, corner: str, two_mode: bool) -> bool:
    """Say whether numbers with names above and beside them link two kinds of node.

    ``cells`` holds the filled cells. Names that partly agree are refused, as they suggest a matrix that was cut short.
    """
    if len(above) < 2 or len({*above}) < len(above) or len({*beside}) < len(beside) or np.isnan(cells).any():
        return False
    cornered, numbered = words.is_row_names(corner), all(name.isdecimal() for name in beside)
    if any(re.fullmatch(r"0?\.\d+", name) for name in beside):
        return False
    if names_edges([corner, *above]) or (numbered and len(above) == 2 and not cornered):
        return False
    binary = bool(np.isin(cells, (0, 1)).all()) and len(beside) > 1 + (numbered and not two_mode)
    sparse = len(above) > 2 + numbered and 4 * np.count_nonzero(cells) < 3 * len(above) * len(beside)
    hinted = words.lettered_pair(above) or sum(map(words.is_known, above)) > (not binary)
    if not binary and (words.is_numbering(above) or hinted) and len(above) < 4 and (numbered or hinted):
        return False
    if not (binary or sparse or (not numbered and not hinted and (cornered or len(above) > 2))):
        return two_mode and len(above) > 3 and not hinted
    for name in (above[-1], beside[-1]):
        if name.lower() in ("total", "all", "sum") and not binary:
            raise Unclear(f"it looks like a matrix with totals under {quoted(name)}. Remove them.")
    if two_mode:
        return True
    common = {*words.matched(above, beside)} & {*beside}
    if 2 * len(common) > min(len(above), len(beside)):
        odd = sorted({*beside} ^ {*words.matched(above, beside)})
        raise Unclear(
            f"it looks like a matrix, but the names above and beside it differ ({odd[0] if odd else 'in case'}). "
            "Check that it is whole, or say --two-mode if its rows and columns are two kinds of node."
        )
    if len(above) == len(beside) and words.is_numbering(above):
        raise Unclear(f"it looks like a matrix whose columns have lost their names. Restore them. {TWO_MODE_FIX}")
    if binary or (cornered and not numbered):
        return True
    if hinted:
        return False
    raise Unclear(f"it looks like a matrix, or like a table of measurements. {TWO_MODE_FIX}")

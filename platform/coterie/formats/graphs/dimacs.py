"""The DIMACS challenges' files, and PACE's. igraph reads two of their kinds of problem only."""

from __future__ import annotations

from coterie._util.text import quoted
from coterie.formats.assembly import assemble, weight_of
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.graph import Graph


def read(document: Document) -> Graph:
    """Read the ``e`` lines as edges and the ``a`` lines as arcs, between nodes that count from 1."""
    count, declared, arcs = None, "", False
    tails, heads, weights = [], [], []
    for line, content in document.lines():
        kind, *words = content.lower().split()
        if kind == "p" and count is None and len(words) >= 3:
            if words[0] in ("cnf", "wcnf", "sat"):
                raise document.error("it is a DIMACS formula, and not a graph.", line)
            count, declared = document.count(words[1], "nodes", line), words[2]
        elif count is not None and (kind in ("e", "a") or kind.isdecimal()):
            words, arcs = [kind, *words] if kind.isdecimal() else words, arcs or kind == "a"
            ends = [int(word) for word in words[:2] if word.isdecimal() and len(word) < 19 and 0 < int(word) <= count]
            if len(ends) < 2:
                raise document.error(f"expected two nodes from 1 to {count}, not {quoted(content)}.", line)
            tails.append(ends[0] - 1)
            heads.append(ends[1] - 1)
            # A minimum-cost problem gives a lower bound, a capacity and a cost. The capacity is the weight.
            value = words[3:4] if len(words) == 5 else words[2:3]
            weights.append(weight_of(document, value[0], line) if value and document.options.weighted else None)
        elif kind[0] not in "c#%" and (count is None or kind not in ("n", "d", "v", "x")):
            raise document.error(
                f"expected a DIMACS line such as 'p edge 4 3' or 'e 1 2', not {quoted(content)}.", line
            )
    if count is None:
        raise document.error("a DIMACS file needs a line such as 'p edge 4 3'.")
    # Some files count each edge in both directions, and some list it so.
    if tails and declared == str(2 * len(tails)):
        document.note("it declares twice the edges that it has, so each is taken to count both ways")
    elif declared not in (str(len(tails)), f"{len(tails) / 2:.1f}".removesuffix(".0")):
        raise document.error(f"it declares {quoted(declared)} edges but has {len(tails):,}. Check that it is whole.")
    given = [1.0 if weight is None else weight for weight in weights] if {*weights} - {None} else None
    return assemble(document, [str(number) for number in range(1, count + 1)], tails, heads, given, arcs=arcs)


DIMACS = Format(
    (".dimacs", ".clq"), read, signature=r"(?i)(?:(?:c\b|[#%])[^\n]*+\s*+)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s"
)

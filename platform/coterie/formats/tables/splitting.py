"""Split text into a Table: find the delimiter, the comments and the quotes."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coterie._util.text import quoted
from coterie.columns.names import names_both_ends
from coterie.errors import UsageError
from coterie.formats.document import Document
from coterie.formats.limits import MAX_LINE_BYTES
from coterie.formats.tables.table import Table, is_number

_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}
_SAMPLE = 200
_QUOTED = r'"(?:[^"]++|"")*+"'
_NETWORKX = re.compile(r"[ \t,;]\{(?:'[^\n]{0,2000})?\}[ \t]*$", re.MULTILINE)
_NETWORKX_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,})]+)")


def split(document: Document, *, delimiter: str | None = None, comments: str | None = None) -> Table:
    """Return the file's rows. The arguments are what the format prescribes; a space stands for any run of blanks."""
    options = document.options
    text, declared = _prepared(document)
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    lengths = pc.binary_length(lines).to_numpy()
    if lengths.max() > MAX_LINE_BYTES:
        cause = f"the line is longer than {MAX_LINE_BYTES // 2**20} MB. Check that the file is a table."
        raise document.error(cause, int(lengths.argmax()) + 1)
    bare = pc.utf8_trim_whitespace(lines)
    filled = pc.binary_length(bare).to_numpy() > 0
    filled[: options.skip_rows or 0] = False
    given = options.comments if options.comments is not None else comments
    marked = np.zeros(len(lines), dtype=bool)
    for mark in "#%" if given is None else "" if given == "none" else given:
        marked |= filled & pc.starts_with(bare, mark).to_numpy(zero_copy_only=False)
    rows = np.flatnonzero(filled & ~marked)
    sample = _sample(bare, rows if len(rows) or given is not None else np.flatnonzero(filled))
    above = bare.take(np.flatnonzero(marked[: rows[0] if len(rows) else None])[-1:]).to_pylist()
    if above and above[0].startswith("# source\ttarget"):
        declared = declared or ("\t" if not len(rows) or "\t" in sample[0] or '"' in sample[0] else None)
    chosen = options.delimiter or delimiter or declared
    delimiter = _NAMED.get(chosen, chosen) if chosen else _guess(_sample(lines, rows) or sample, document.suffix)
    if len(delimiter) != 1 or delimiter in '"\n':
        raise UsageError(f"The delimiter must be one character, or one of {', '.join(_NAMED)}; not {quoted(chosen)}.")
    if not chosen:
        document.note(f"{next(name for name, sign in _NAMED.items() if sign == delimiter)}-separated")
    if given is None and marked.any():
        _unmark_ids(document, bare, marked, sample, delimiter)
        rows = np.flatnonzero(filled & ~marked)
    top = int(rows[0]) if len(rows) else len(lines)
    remarks = bare.take(np.flatnonzero(marked[:top])[-50:]).to_pylist()
    if comments is None:
        document.note("comment line{s} among the rows skipped", int(marked[top:].sum()))
    kept = (bare if delimiter == " " else lines).take(rows)
    numbers: Any = rows + 1
    has_quotes = '"' in text and pc.any(pc.match_substring(kept, '"')).as_py()
    if has_quotes and _quotes_are_needless(kept, delimiter):
        cells = pc.split_pattern(pc.replace_substring(kept, '"', ""), delimiter)
    elif has_quotes:
        cells, numbers = _split_quoted(document, lines.to_pylist(), rows.tolist(), delimiter)
    elif delimiter == " ":
        kept = pc.replace_substring_regex(kept, r"\s+#(\s.*)?$", "") if given is None and " # " in text else kept
        cells = pc.ascii_split_whitespace(kept)
    else:
        cells = pc.split_pattern(kept, delimiter)
    # Files for neo4j-admin are not meant for a spreadsheet, so an apostrophe in them belongs to the text.
    verbatim = bool(sample and re.search(r":(START_)?ID\b", sample[0]))
    return Table.of_lists(document, cells, numbers, verbatim, delimiter=delimiter, remarks=remarks)


def _prepared(document: Document) -> tuple[str, str | None]:
    """Take out Excel's ``sep=`` line, and put the weight in the place of networkx's ``{'weight': 2}``."""
    text = document.text
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=\n)', text):
        return text[declared.end() :], declared[1]
    if _NETWORKX.search(text[:10_000]):

        def weight(found: re.Match[str]) -> str:
            value = _NETWORKX_WEIGHT.search(found[0])
            return f"{found[0][0]}{value[1] if value else ''}"

        document.note("networkx edge data")
        text = _NETWORKX.sub(weight, text)
    return text, None


def _sample(lines: Any, rows: Any) -> list[str]:
    return [line[:2000] for line in lines.take(rows[:_SAMPLE]).to_pylist()]


def _guess(lines: list[str], suffix: str) -> str:
    """Return the delimiter that splits most lines. Of several, tabs and semicolons win, as ids seldom hold them."""
    lines = re.sub(_QUOTED, "x", "\n".join(lines)).split("\n")
    for line in lines[:10]:
        for sign in "\t;,|":
            if sign in line and names_both_ends(line.split(sign)):
                return sign
    # Blanks between plain numbers, or before a weight with a decimal comma, are delimiters however they are mixed.
    if all(re.fullmatch(r"\s*[^\s,;|]+ +[^\s,;|]+( +\d+(,\d+)?)+\s*", line) for line in lines[len(lines) > 1 :]):
        return " "
    if all(re.fullmatch(r"[\d\s.]+", line) for line in lines) and any(" " in line.strip() for line in lines):
        return " "
    share = {sign: sum(sign in line.strip(" ") for line in lines) for sign in "\t;,|"}
    best = max(share, key=share.__getitem__)
    if suffix == ".csv" and best != "\t" and share[","] == share[best] and not re.search(r"\d,\d", "\n".join(lines)):
        even = [sign for sign in ";," if len({line.count(sign) for line in lines}) == 1 and share[sign]]
        best = even[0] if even else best
    unsplit = [line for line in lines if best not in line and len(line.split()) > 1]
    if best == "\t" and unsplit and len({len(line.split()) for line in lines}) == 1:
        return " "
    return best if share[best] and share[best] >= len(unsplit) else " "


def _unmark_ids(document: Document, lines: Any, marked: Any, sample: list[str], delimiter: str) -> None:
    """Clear the mark of the lines that start with an id such as ``#python``."""
    sign = None if delimiter == " " else delimiter
    rows = [[cell.strip() for cell in line.split(sign)] for line in sample]
    body = rows[1:] or rows
    numbered = all(is_number(row[0]) for row in body) and (sign is None or len(rows) > 1)
    if not rows or numbered:
        return
    width = Counter(map(len, rows)).most_common(1)[0][0]
    places = np.flatnonzero(marked)
    cells = [[cell.strip() for cell in line.split(sign)] for line in lines.take(places).to_pylist()]
    like_data = [len(row) == width and bool(re.match(r"[#%]\w", row[0])) and not names_both_ends(row) for row in cells]
    others = rows + [row for row, like in zip(cells, like_data, strict=True) if like]
    if sign or any(cell.startswith("#") and len(cell) > 1 for row in others for cell in row[1:]):
        marked[places[like_data]] = False
        document.note("line{s} starting with # or % read as data", sum(like_data))
    else:
        document.note("line{s} like an edge taken as comment (comments=none reads them)", sum(like_data))


def _quotes_are_needless(lines: Any, delimiter: str) -> bool:
    """Say whether every cell reads the same without its quotes, as in R's files. Arrow can then split the lines."""
    sign = f"\\x{{{ord(delimiter):x}}}"
    plain = rf'(?:[^"{sign} \t](?:[^"{sign}]*[^"{sign} \t])?)?'
    cell = f'(?:"{plain}"|{plain})'
    return delimiter != " " and pc.all(pc.match_substring_regex(lines, f"^{cell}(?:{sign}{cell})*$")).as_py()


def _split_quoted(
    document: Document, lines: list[str], rows: list[int], delimiter: str
) -> tuple[list[list[str]], list[int]]:
    """Split rows whose cells may stand in quotes, be padded, and run over several lines."""
    sign = re.escape(delimiter)
    if delimiter == " ":
        cell = re.compile(rf'[ \t]*+(?:({_QUOTED})|(?!")([^ \t]*+))([ \t]++|\Z)')
    else:
        pad = " *+" if delimiter == "\t" else "[ \t]*+"
        cell = re.compile(rf'{pad}(?:({_QUOTED}){pad}|(?!")([^{sign}]*+))({sign}|\Z)')
    found, numbers, done = [], [], -1
    for first in rows:
        if first <= done:
            continue
        line, done, at, cells = lines[first], first, 0, []
        while True:
            if match := cell.match(line, at):
                cells.append(match[1][1:-1].replace('""', '"') if match[1] else match[2])
                at = match.end()
                if not match[3]:
                    break
                continue
            rest = line[at:].lstrip()
            if re.match(_QUOTED, rest):
                cause = 'text follows a closing quotation mark. Quote the whole cell, and write "" for a mark inside.'
                raise document.error(cause, first + 1)
            # The cell goes on to the first line with a mark that is not doubled.
            end = next((n for n in range(done + 1, len(lines)) if '"' in lines[n].replace('""', "")), None)
            if end is None:
                raise document.error("a quotation mark is never closed. Close it, or remove it.", first + 1)
            line, at, done = "\n".join([rest, *lines[done + 1 : end + 1]]), 0, end
        found.append(cells)
        numbers.append(first + 1)
    return found, numbers

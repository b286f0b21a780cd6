"""BibTeX, through bibtexparser and pylatexenc."""

from __future__ import annotations

import logging
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any

from coterie.formats.document import Document
from coterie.formats.records import fields
from coterie.formats.records.works import Work, works_of

_VERBATIM = ("doi", "url", "references", "cited-references")
_NEEDED = {name for names in fields.BIBTEX.names.values() for name in names.split("|")}

# What it cannot read goes into the reader's notes.
logging.getLogger("bibtexparser").setLevel(logging.ERROR)
logging.getLogger("pylatexenc").setLevel(logging.ERROR)


def works(document: Document) -> Iterator[Work]:
    """Yield the works. Databases repeat keys and fields, which does no harm, and leave a few entries broken."""
    import bibtexparser
    from bibtexparser.model import Entry

    library = bibtexparser.parse_string(document.text)
    entries, broken = list(library.entries), []
    strings = {key.lower(): string.value for key, string in library.strings_dict.items()}
    for block in library.failed_blocks:
        while hasattr(block.ignore_error_block, "ignore_error_block"):
            block = block.ignore_error_block
        if isinstance(entry := block.ignore_error_block, Entry):
            for field in entry.fields:
                field.value = strings.get(field.value.lower(), _unenclosed(field.value))
            entries.append(entry)
        elif entry is None:
            broken.append(block.start_line + 1)
    if broken:
        document.note(f"broken record{{s}} skipped, the first on line {broken[0]:,}", len(broken))
    return works_of(map(_record, entries), fields.BIBTEX)


def _unenclosed(value: str) -> str:
    return value[1:-1] if value[:1] + value[-1:] in ("{}", '""') else value


def _record(entry: Any) -> dict[str, Any]:
    from bibtexparser.middlewares.names import split_multiple_persons_names

    raw = {field.key.lower(): str(field.value) for field in reversed(entry.fields) if field.key.lower() in _NEEDED}
    record: dict[str, Any] = {key: _verbatim(text) if key in _VERBATIM else _plain(text) for key, text in raw.items()}
    record["author"] = [_plain(name) for name in split_multiple_persons_names(" ".join(raw.get("author", "").split()))]
    # Web of Science writes a reference on each line, and ends it with a full stop.
    lines = raw.get("cited-references", "").split("\n")
    record["cited-references"] = [_verbatim(line).removesuffix(".") for line in lines if line.strip()]
    if ";" not in record.get("keywords", ";"):
        record["keywords"] = record["keywords"].split(",")
    return record


def _verbatim(text: str) -> str:
    return " ".join(re.sub(r"[{}]|\\(?=[_&%#])", "", text).split())


def _plain(text: str) -> str:
    r"""Return LaTeX as the text that it prints.

    >>> _plain(r"D{\"o}gwood \& {S}ons: 5% more")
    'Dögwood & Sons: 5% more'
    """
    if "\\" in text:
        # Exports leave these signs bare, where LaTeX would take them for a comment or a table's cell.
        text = unicodedata.normalize("NFC", _converter().latex_to_text(re.sub(r"(?<!\\)([%&])", r"\\\1", text)))
    else:
        text = text.replace("{", "").replace("}", "")
    return " ".join(text.split())


@cache
def _converter() -> Any:
    from pylatexenc.latex2text import LatexNodes2Text

    return LatexNodes2Text()

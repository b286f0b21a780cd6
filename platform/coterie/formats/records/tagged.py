"""Records as lines that start with a tag: Web of Science's plain text, RIS and PubMed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from coterie.formats.document import Document
from coterie.formats.records import fields
from coterie.formats.records.works import Work, works_of

Lines = dict[str, list[list[str]]]
"""Each time that a tag stands in a record, its line and those that continue it."""

_WOS_TAG = re.compile(r"([A-Z][A-Z0-9])(?:\s+(.*)|$)")
_RIS_TAG = re.compile(r"\s*([A-Z][A-Z0-9])\s{1,2}[-–](?:\s+(.*)|$)")
_PUBMED_TAG = re.compile(r"([A-Z][A-Z0-9 ]{3})-(?: +(.*)|$)")
_WOS_LISTS = {"AU", "AF", "CA", "CR"}
"""In these, each line is a value. Other fields merely wrap."""
_RIS_NOTE = re.compile(r"(References|Cited by) ?: ?(.*)", re.IGNORECASE)


def wos_works(document: Document) -> Iterator[Work]:
    """Yield the works of a plain text file from Web of Science."""
    return works_of(map(_wos_record, _records(document, _WOS_TAG, "PT", "ER")), fields.WOS)


def ris_works(document: Document) -> Iterator[Work]:
    """Yield the works of a RIS file."""
    return works_of(map(_ris_record, _records(document, _RIS_TAG, "TY", "ER")), fields.RIS)


def pubmed_works(document: Document) -> Iterator[Work]:
    """Yield the works of a file in PubMed's own format."""
    return works_of(map(_pubmed_record, _records(document, _PUBMED_TAG, "PMID", None)), fields.PUBMED)


def _records(document: Document, tagged: re.Pattern[str], first: str, last: str | None) -> Iterator[Lines]:
    """Yield the records that begin with the tag ``first``. Where a format has a ``last`` tag, none may lack it."""
    record: Lines | None = None
    began = 0
    value: list[str] = []
    for number, line in enumerate(document.text.split("\n"), 1):
        found = None if line.startswith("   ") else tagged.match(line)
        if found is None:
            if line := line.strip():
                value.append(line)
            continue
        tag, value = found[1].rstrip(), [(found[2] or "").strip()]
        if tag == first:
            if record is not None and last:
                break
            if record is not None:
                yield record
            record, began = {}, number
        if record is not None and tag == last:
            yield record
            record = None
        elif record is not None:
            record.setdefault(tag, []).append(value)
    if record is not None and last:
        raise document.error(f"the record has no end ({last}). Check that the file is whole.", began)
    if record is not None:
        yield record


def _wos_record(lines: Lines) -> dict[str, Any]:
    return {tag: values[0] if tag in _WOS_LISTS else " ".join(values[0]) for tag, values in lines.items()}


def _ris_record(lines: Lines) -> dict[str, Any]:
    record: dict[str, Any] = {tag: [" ".join(value) for value in values] for tag, values in lines.items()}
    # EndNote writes a keyword on each line, under one tag.
    record["KW"] = [line for value in lines.get("KW", ()) for line in value]
    record["UR"] = record.get("UR", [])[:1]
    record["DO"] = record.get("DO") or [link for link in record["UR"] if "doi.org/" in link]
    # Scopus keeps these among its notes.
    return record | {found[1]: found[2] for note in record.get("N1", ()) if (found := _RIS_NOTE.fullmatch(note))}


def _pubmed_record(lines: Lines) -> dict[str, Any]:
    record: dict[str, Any] = {tag: [" ".join(value) for value in values] for tag, values in lines.items()}
    ids = [*record.get("LID", ()), *record.get("AID", ())]
    record["DOI"] = [each.removesuffix(" [doi]") for each in ids if each.endswith("[doi]")][:1]
    # A heading may have a star for a main topic, and qualifiers after slashes.
    record["MH"] = [heading.partition("/")[0].lstrip("*") for heading in record.get("MH", ())]
    record["OT"] = [term.lstrip("*") for term in record.get("OT", ())]
    return record

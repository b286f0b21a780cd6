"""The formats of records. Each says how it is recognised and where its works come from, and the rest is common."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.records import bibtex, fields, lists, openalex, tabular, tagged
from coterie.formats.records.networks import network_of
from coterie.formats.records.works import Work

_WOS_TEXT = r"FN[^\n]*\nVR |PT [A-Z]\s*\n[A-Z][A-Z0-9] "
_RIS = r"([^\n]*\n){0,10}?\s*TY {1,2}- "
_BIBTEX = r"(?i)([^\n]*\n){0,100}?[ \t]*@(\w+\s*[{(][^\n=]*,\s*[\w-]+\s*=|(string|preamble|comment)\s*\{)"


def _format(suffixes: tuple[str, ...], works: Callable[[Document], Iterable[Work]], **rest: Any) -> Format:
    return Format(suffixes, lambda document: network_of(list(works(document)), document), works=works, **rest)


def _table(dialect: fields.Dialect, recognises: Callable[[Document], bool]) -> Format:
    return _format((), partial(tabular.table_works, dialect=dialect), recognises=recognises, table=tabular.cells)


def _wos_works(document: Document) -> Iterable[Work]:
    is_text = re.match(_WOS_TEXT, document.head)
    return tagged.wos_works(document) if is_text else tabular.table_works(document, fields.WOS)


WOS = _format((), _wos_works, signature=_WOS_TEXT, recognises=tabular.has_header(tabular.is_wos), table=tabular.cells)
SCOPUS = _table(fields.SCOPUS, tabular.has_header(tabular.is_scopus))
LENS = _table(fields.LENS, tabular.has_header(tabular.is_lens))
PAPERS = _table(fields.PAPERS, tabular.holds_papers)
OPENALEX = _format((), openalex.works, recognises=openalex.recognises, table=tabular.cells)
PUBMED = _format((".nbib",), tagged.pubmed_works, signature=r"PMID- *\d")
RIS = _format((".ris",), tagged.ris_works, signature=_RIS, write=lists.write_ris)
BIBTEX = _format((".bib", ".bibtex"), bibtex.works, signature=_BIBTEX, write=lists.write_bibtex)

"""What each database calls the fields of a work. Of several names, the first that a record fills counts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from coterie.columns.names import spelled


@dataclass(frozen=True)
class Dialect:
    """``names`` gives the export's names for each field, parted by ``|``. ``separator`` parts the values of a list.

    ``topics`` are the terms that a database gives a work, as against the authors' own ``keywords``.
    """

    title: str
    names: Mapping[str, str]
    separator: str = ";"

    def among(self, headings: list[str]) -> dict[str, list[str]]:
        """Return for each field its names among ``headings``, whatever their case and punctuation."""
        own = {_key(heading): heading for heading in reversed(headings)}
        found = {field: map(_key, names.split("|")) for field, names in self.names.items()}
        return {field: [own[key] for key in keys if key in own] for field, keys in found.items()}


def _key(name: str) -> str:
    return spelled(name.replace("(", "").replace("[", ""))


WOS = Dialect(
    "Web of Science",
    {
        "id": "UT|UT (Unique WOS ID)",
        "doi": "DI|DOI",
        "pmid": "PM|Pubmed Id",
        "title": "TI|Article Title",
        "year": "PY|Publication Year|EY|EA|Early Access Date",
        "authors": "AF|Author Full Names|AU|Authors|CA|Group Authors",
        "venue": "SO|Source Title",
        "volume": "VL|Volume",
        "page": "BP|Start Page|AR|Article Number",
        "keywords": "DE|Author Keywords",
        "topics": "ID|Keywords Plus",
        "abstract": "AB|Abstract",
        "citations": "TC|Times Cited, WoS Core|Z9|Times Cited, All Databases",
        "type": "DT|Document Type",
        "references": "CR|Cited References",
    },
)
SCOPUS = Dialect(
    "Scopus",
    {
        "id": "EID",
        "doi": "DOI",
        "pmid": "PubMed ID",
        "title": "Title|Titles",
        "year": "Year",
        "authors": "Author full names|Authors",
        "author_ids": "Author(s) ID|Author Ids",
        "venue": "Source title",
        "volume": "Volume",
        "page": "Page start|Art. No.",
        "keywords": "Author Keywords",
        "topics": "Index Keywords",
        "abstract": "Abstract",
        "citations": "Cited by",
        "type": "Document Type",
        "url": "Link",
        "references": "References",
    },
)
OPENALEX = Dialect(
    "OpenAlex",
    {
        "id": "id|Work ID",
        "doi": "doi",
        "pmid": "ids.pmid",
        "title": "display_name|title",
        "year": "publication_year|Year",
        "authors": "authorships.author.display_name|author_names|Author",
        "author_ids": "authorships.author.id|author_ids|Author IDs",
        "venue": "primary_location.source.display_name|primary_location_display_name|host_venue.display_name|Source",
        "volume": "biblio.volume",
        "page": "biblio.first_page",
        "keywords": "keywords.display_name|Keyword",
        "topics": "topics.display_name|concepts.display_name|Topic",
        "abstract": "abstract",
        "citations": "cited_by_count|Citation count",
        "type": "type",
        "references": "referenced_works|Cites",
    },
    "|",
)
LENS = Dialect(
    "Lens",
    {
        "id": "Lens ID",
        "doi": "DOI",
        "pmid": "PMID",
        "title": "Title",
        "year": "Publication Year",
        "authors": "Author/s|Authors",
        "venue": "Source Title",
        "volume": "Volume",
        "page": "Start Page",
        "keywords": "Keywords",
        "topics": "Fields of Study|MeSH Terms",
        "abstract": "Abstract",
        "citations": "Citing Works Count",
        "type": "Publication Type",
        "url": "External URL",
        "references": "References",
    },
)
PUBMED = Dialect(
    "PubMed",
    {
        "doi": "DOI",
        "pmid": "PMID",
        "title": "TI|BTI",
        "year": "DP",
        "authors": "FAU|AU|CN",
        "venue": "JT|TA",
        "volume": "VI",
        "page": "PG",
        "keywords": "OT",
        "topics": "MH",
        "abstract": "AB",
        "type": "PT",
    },
)
RIS = Dialect(
    "RIS",
    {
        "doi": "DO|DI",
        "title": "TI|T1|CT",
        "year": "PY|Y1|DA",
        "authors": "AU|A1",
        "venue": "JF|T2|JO|JA|J2|BT",
        "volume": "VL",
        "page": "SP|C7",
        "keywords": "KW",
        "abstract": "AB|N2",
        "citations": "Cited by",
        "type": "M3",
        "url": "UR",
        "references": "References|CR",
    },
)
BIBTEX = Dialect(
    "BibTeX",
    {
        "id": "unique-id",
        "doi": "doi",
        "pmid": "pmid|pubmed_id",
        "title": "title",
        "year": "year|date",
        "authors": "author",
        "venue": "journal|journaltitle|booktitle",
        "volume": "volume",
        "page": "pages|art_number|article-number",
        "keywords": "author_keywords|keywords",
        "topics": "keywords-plus",
        "abstract": "abstract",
        "citations": "times-cited",
        "type": "document_type|type",
        "url": "url",
        "references": "cited-references|references",
    },
)
PAPERS = Dialect(
    "a table of papers",
    {
        "id": "paper|paper id",
        "doi": "DOI",
        "pmid": "PMID|PubMed ID",
        "title": "Title|Document Title|Article Title|Paper Title",
        "year": "Year|Publication Year|PubYear",
        "authors": "AuthorNames-Deduped|Authors|Author Names|Author",
        "venue": "Venue|Journal|Journal/Book|Source title|Publication Title|Conference",
        "volume": "Volume",
        "page": "Page|First Page|Start Page|Pages",
        "keywords": "Author Keywords|Keywords|Manual Tags",
        "topics": "Topics|MeSH terms|IEEE Terms",
        "abstract": "Abstract|Abstract Note",
        "citations": "Citations|Times cited|Cited by|Article Citation Count",
        "url": "URL|Link",
        "references": "Internal References|References",
    },
)
"""Any other table with a paper in each row, such as those of IEEE Xplore, PubMed and Zotero."""

"""Made-up corpora, written out as each database would export them."""

import csv
import io
import json
import random
from bisect import bisect_left
from dataclasses import dataclass
from itertools import accumulate

SURNAMES = ["Ash", "de Beech", "Çam", "O'Dell", "Elder-Fig", "Gum", "Haw"]
GIVEN = ["Ann", "Al", "Bo", "Cy Di"]
TITLES = ["On {}", '"{}" and after', "{}; a survey", "Salt, sand & {}", "#{} at 5% (again)", "=SUM({})"]
TERMS = ["tides", "Sea level", "C++", "mud", "Übergang"]


@dataclass(eq=False)
class Paper:
    number: int
    title: str
    year: int
    authors: list
    keywords: list
    cites: list
    has_doi: bool

    @property
    def doi(self):
        return f"10.5555/Made.{self.number}" if self.has_doi else ""


def corpus(seed, size=12, outside=8, references=4, people=None):
    """Return papers that cite earlier ones, some of which lie outside the corpus. Early ones are cited most."""
    rng = random.Random(seed)
    people = people or [(surname, given) for surname in SURNAMES for given in GIVEN]
    fame = list(accumulate((at + 20) ** -0.5 for at in range(size + outside)))
    papers = []
    for number in range(size + outside):
        cites = []
        if number >= outside:
            drawn = (rng.uniform(0, fame[number - 1]) for _ in range(references))
            cites = [papers[at] for at in sorted({bisect_left(fame, value) for value in drawn})]
        title, authors = rng.choice(TITLES).format(f"topic {number}"), rng.sample(people, rng.randint(1, 4))
        papers.append(
            Paper(number, title, 1990 + number % 30, authors, rng.sample(TERMS, 2), cites, rng.random() < 0.7)
        )
    return papers[outside:]


def _initials(given, mark=""):
    return "".join(name[0] + mark for name in given.split())


def _author_id(author):
    return str(int.from_bytes(" ".join(author).encode()) % 10**11 + 10**11)


def _wos_fields(paper):
    def cited(other):
        (surname, given), doi = other.authors[0], f", DOI {other.doi.upper()}" * other.has_doi
        return f"{surname} {_initials(given)}, {other.year}, J MADE, V{other.number + 1}, P7{doi}"

    return {
        "PT": ["J"],
        "AU": [f"{surname}, {_initials(given)}" for surname, given in paper.authors],
        "AF": [", ".join(author) for author in paper.authors],
        "TI": [paper.title],
        "SO": ["JOURNAL OF MADE THINGS"],
        "DE": ["; ".join(paper.keywords)],
        "CR": [cited(other) for other in paper.cites],
        "PY": [str(paper.year)],
        "VL": [str(paper.number + 1)],
        "BP": ["7"],
        "DI": [paper.doi],
        "UT": [f"WOS:{paper.number:015}"],
    }


def wos(papers):
    def record(paper):
        filled = {tag: values for tag, values in _wos_fields(paper).items() if any(values)}
        return "".join(f"{tag} " + "\n   ".join(values) + "\n" for tag, values in filled.items()) + "ER\n\n"

    return "FN Clarivate Analytics Web of Science\nVR 1.0\n" + "".join(map(record, papers)) + "EF\n"


def wos_tabs(papers):
    rows = ["\t".join(map("; ".join, _wos_fields(paper).values())) + "\t" for paper in papers]
    return "\r\n".join(["\t".join(_wos_fields(papers[0])), *rows])


def _csv(rows):
    writer = csv.DictWriter(text := io.StringIO(), rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def scopus(papers):
    """As since 2025, with semicolons between the authors of a reference too."""

    def short(paper):
        return "; ".join(f"{surname} {_initials(given, '.')}" for surname, given in paper.authors)

    return _csv(
        [
            {
                "Authors": short(paper),
                "Author full names": "; ".join(f"{', '.join(a)} ({_author_id(a)})" for a in paper.authors),
                "Title": paper.title,
                "Year": paper.year,
                "DOI": paper.doi,
                "Author Keywords": "; ".join(paper.keywords),
                "References": "; ".join(f"{short(o)}, {o.title}, J Made, 3, ({o.year})" for o in paper.cites),
                "Source": "Scopus",
                "EID": f"2-s2.0-{paper.number}",
            }
            for paper in papers
        ]
    )


def old_scopus(papers):
    """As until 2022, with commas between the authors and the year in the middle of a reference."""

    def cited(other):
        authors = ", ".join(f"{surname}, {_initials(given, '.')}" for surname, given in other.authors)
        return f"{authors}, {other.title} ({other.year}) J Made, 3. , Yew, Y.; Fir, F., Eds.; Made: Bern"

    return _csv(
        [
            {
                "Authors": ", ".join(f"{surname} {_initials(given, '.')}" for surname, given in paper.authors),
                "Author(s) ID": "".join(f"{_author_id(author)};" for author in paper.authors),
                "Title": paper.title,
                "Year": paper.year,
                "Author Keywords": "; ".join(paper.keywords),
                "References": "; ".join(map(cited, paper.cites)),
            }
            for paper in papers
        ]
    )


def lens(papers):
    return _csv(
        [
            {
                "Lens ID": f"000-{paper.number:03}-00X",
                "Title": paper.title,
                "Publication Year": paper.year,
                "Author/s": "; ".join(f"{given} {surname}" for surname, given in paper.authors),
                "Keywords": "; ".join(paper.keywords),
                "DOI": paper.doi,
                "References": "; ".join(f"000-{other.number:03}-00X" for other in paper.cites),
            }
            for paper in papers
        ]
    )


def _openalex_work(paper):
    authors = [
        {"id": f"https://openalex.org/A{_author_id(a)}", "display_name": f"{a[1]} {a[0]}"} for a in paper.authors
    ]
    return {
        "id": f"https://openalex.org/W{paper.number}",
        "doi": f"https://doi.org/{paper.doi.lower()}" if paper.doi else None,
        "display_name": paper.title,
        "publication_year": paper.year,
        "authorships": [{"author": author} for author in authors],
        "keywords": [{"display_name": term} for term in paper.keywords],
        "referenced_works": [f"https://openalex.org/W{other.number}" for other in paper.cites],
    }


def openalex_lines(papers):
    return "".join(json.dumps(_openalex_work(paper)) + "\n" for paper in papers)


def openalex_page(papers):
    return json.dumps({"meta": {"count": len(papers)}, "results": [*map(_openalex_work, papers)]}, indent=1)


def openalex_table(papers):
    def row(work):
        authors = [each["author"] for each in work.pop("authorships")]
        lists = {f"authorships.author.{key}": [author[key] for author in authors] for key in ("id", "display_name")}
        lists["keywords.display_name"] = [each["display_name"] for each in work.pop("keywords")]
        return work | {
            name: "|".join(values) for name, values in (lists | {"referenced_works": work["referenced_works"]}).items()
        }

    return _csv([row(_openalex_work(paper)) for paper in papers])


def ris(papers):
    def lines(paper):
        yield from [("TY", "JOUR"), ("T1", paper.title), ("PY", f"{paper.year}///"), ("DO", paper.doi)]
        yield from (("AU", ", ".join(author)) for author in paper.authors)
        yield from [("KW", "\n".join(paper.keywords)), ("ER", "")]

    return "".join(f"{tag}  - {value}\n" for paper in papers for tag, value in lines(paper))


def pubmed(papers):
    def lines(paper):
        yield from [
            ("\nPMID", paper.number + 1),
            ("DP", f"{paper.year} Oct"),
            ("TI", paper.title.replace(" ", "\n      ", 1)),
        ]
        yield from (("FAU", ", ".join(author)) for author in paper.authors)
        yield from (("MH", f"*{term}/methods") for term in paper.keywords)
        yield from [("LID", "S1 [pii]"), ("LID", f"{paper.doi} [doi]")][: 1 + paper.has_doi]

    return "".join(f"{tag:4}- {value}\n" for paper in papers for tag, value in lines(paper))


def bibtex(papers):
    def entry(paper):
        authors = " and ".join(map(", ".join, paper.authors)).replace("Ç", r"{\c{C}}")
        title = paper.title.replace("&", r"\&").replace("#", r"\#")
        fields = {"Author": authors, "title": f"{{{title}}}", "keywords": ", ".join(paper.keywords), "doi": paper.doi}
        return (
            f"@Article{{same,\n year = {paper.year},\n"
            + ",\n".join(f" {k} = {{{v}}}" for k, v in fields.items())
            + "\n}\n"
        )

    return "% Made up.\n" + "\n".join(map(entry, papers))


def papers_table(papers):
    return _csv(
        [
            {
                "Document Title": paper.title,
                "Authors": "; ".join(f"{given} {surname}" for surname, given in paper.authors),
                "Publication Year": paper.year,
                "DOI": paper.doi,
                "Keywords": ";".join(paper.keywords),
                "Shelf": paper.number,
            }
            for paper in papers
        ]
    )


WITH_REFERENCES = {
    wos: "wos",
    wos_tabs: "wos",
    scopus: "scopus",
    old_scopus: "scopus",
    lens: "lens",
    openalex_lines: "openalex",
    openalex_page: "openalex",
    openalex_table: "openalex",
}
WRITERS = WITH_REFERENCES | {ris: "ris", pubmed: "pubmed", bibtex: "bibtex", papers_table: "papers"}
"""Each way to write a corpus, with the name of its format."""

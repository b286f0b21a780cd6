"""The networks that can be made of a corpus. Each is a table of works by what they list, or its projection."""

from __future__ import annotations

import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from coterie._util.text import counted, quoted
from coterie.columns.sides import sharing_rows
from coterie.conditions import Condition
from coterie.errors import UsageError
from coterie.formats.document import Document
from coterie.formats.limits import MAX_AUTHORS, MAX_LINKS
from coterie.formats.records.citing import Cited
from coterie.formats.records.corpus import References, distinct_works
from coterie.formats.records.spelling import folded, name_key
from coterie.formats.records.works import Work
from coterie.formats.tables.synonyms import respelling
from coterie.graph import Graph

Nodes = dict[str, dict[str, Any]]
"""The attributes of each node."""
Respell = Callable[[str], str]

_MOST_KEYWORDS = 10
"""So many of an author's commonest keywords are kept, which is enough to name a community by."""


def network_of(records: Sequence[Work], document: Document) -> Graph:
    """Return the network that the options of ``document`` ask for, and note there how it came about."""
    options = document.options
    document.used.update(("network", "synonyms", "edges_where"))
    works = distinct_works(records)
    if not works:
        raise document.error("it holds no records.")
    document.note("record{s}", len(works))
    document.note("repeated record{s} counted once", len(records) - len(works))
    kind = options.network or ("citation" if any(work.references for work in works.values()) else "co-author")
    if options.directed and kind not in ("citation", "references"):
        raise UsageError(f"A {kind} network has no direction. Drop --directed.")
    document.note(f"a {kind} network" + " (--network chooses another)" * (options.network is None))
    linking = _linking(works, document)
    respell = respelling(document)
    if kind == "co-author":
        graph = _of_authors([works[node] for node in linking], respell or str, document)
    elif kind == "keyword":
        graph = _of_keywords([works[node] for node in linking], respell or str, document)
    else:
        graph = _of_references(kind, works, linking, respell, document)
    return graph if options.weighted else graph.unweighted()


def _linking(works: Mapping[str, Work], document: Document) -> list[str]:
    """Return the works whose lists make links, which are those that meet the condition on edges."""
    where = document.options.edges_where
    if where is None:
        return list(works)
    condition = Condition(where)
    known = {node: work.attributes() for node, work in works.items()}
    names = condition.find_names({name: None for values in known.values() for name in values}, "field")
    kept = [node for node, own in known.items() if condition.holds({n: own.get(key) for n, key in names.items()}.get)]
    if not kept:
        raise document.error(f"no record meets the condition {quoted(where)}. Check how its values are spelled.")
    document.note(f"links from the {counted(len(kept), 'record')} that meet the condition")
    return kept


def _of_references(
    kind: str, works: dict[str, Work], linking: Sequence[str], respell: Respell | None, document: Document
) -> Graph:
    if not any(work.references for work in works.values()):
        raise document.error(
            f"its records have no references, which a {kind} network needs. Export them with their cited references, "
            "or choose --network co-author or keyword."
        )
    references = References(works, respell)
    _note_matches(references, document)
    lists = {node: references.of[node] for node in linking}
    if kind == "coupling":
        return _with_nodes(_projected(lists, document, onto_lists=True), lambda node: _of_work(works[node]))
    times_cited = Counter(cited for listed in lists.values() for cited in {*listed})

    def described(node: str) -> dict[str, Any]:
        own = _of_work(works[node]) if node in works else _of_reference(references.outside[node])
        return own if kind == "citation" else own | {"in_corpus": node in works, "local_citations": times_cited[node]}

    if kind == "co-citation":
        return _with_nodes(_projected(lists, document), described)
    arcs = [(node, cited) for node, listed in lists.items() for cited in listed if kind != "citation" or cited in works]
    if not arcs:
        document.note("no record cites another, so there are no edges (try --network coupling or references)")
    nodes = linking if document.options.edges_where else works
    return _with_nodes(Graph.from_edges(arcs, nodes=nodes, directed=document.options.directed is not False), described)


def _note_matches(references: References, document: Document) -> None:
    inside = references.matched.total()
    how = ", ".join(f"{count:,} by {evidence}" for evidence, count in references.matched.most_common())
    without_doi = sum(not node.startswith("10.") for node in references.outside)
    document.note(
        f"{inside:,} of {counted(references.total, 'reference')} matched to the records" + f" ({how})" * bool(inside)
    )
    if references.outside:
        document.note(f"the others name {counted(len(references.outside), 'work')}, {without_doi:,} without a DOI")


def _of_authors(works: Sequence[Work], respell: Respell, document: Document) -> Graph:
    if not any(work.authors for work in works):
        raise document.error("its records have no authors. Export them with those, or choose another --network.")
    works = _without_crowds(works, document)
    signed = [[(respell(name), own) for name, own in zip(w.authors, w.author_ids, strict=True)] for w in works]
    signed = [[(name, respell(own)) for name, own in authors if name_key(name)] for authors in signed]
    ids: dict[str, set[str]] = defaultdict(set)
    for name, own in (author for authors in signed for author in authors if author[1]):
        ids[name_key(name)].add(own)

    def key(name: str, own: str) -> str:
        """A name without an id stands for the one author who has that name and an id, if there is just one."""
        namesakes = ids.get(name_key(name), ())
        return own or (next(iter(namesakes)) if len(namesakes) == 1 else name_key(name))

    known = set().union(*ids.values())
    listed = [[(key(*author), author[0]) for author in authors] for authors in signed]
    graph = _among(listed, works, document, lambda key, name: key if key in known else name, about=True)
    with_id = sum(node in known for node in graph.ids)
    document.note("author{s} told apart by id", with_id)
    document.note("author{s} told apart by name", len(graph) - with_id)
    return graph


def _without_crowds(works: Sequence[Work], document: Document) -> list[Work]:
    document.used.add("max_authors")
    most = document.options.max_authors
    crowded = [work for work in works if len(work.authors) > (most or MAX_AUTHORS)]
    if crowded and most is None:
        count = len(crowded[0].authors)
        raise document.error(
            f"{quoted(crowded[0].title)} has {count:,} authors, who alone would make {count * (count - 1) // 2:,} "
            "links. Say how many a paper may have, as in --max-authors 25, and those with more are left out."
        )
    document.note(f"record{{s}} with more than {most} authors left out", len(crowded))
    return [work for work in works if len(work.authors) <= (most or MAX_AUTHORS)]


def _of_keywords(works: Sequence[Work], respell: Respell, document: Document) -> Graph:
    own, given = (sum(bool(getattr(work, field)) for work in works) for field in ("keywords", "topics"))
    if not own + given:
        raise document.error("its records have no keywords. Export them with those, or choose another --network.")
    # Authors' words and a database's terms are two vocabularies, which would fall into two sets of communities.
    field, count = ("keywords", own) if 2 * own >= given else ("topics", given)
    whose = "the authors' keywords" if field == "keywords" else "the database's terms, as few records have keywords"
    document.note(f"{whose}, from {counted(count, 'record')}")
    terms = [[respell(term) for term in getattr(work, field)] for work in works]
    listed = [[(_keyword_key(term), term) for term in own if folded(term)] for own in terms]
    return _among(listed, works, document, lambda key, term: term, about=False)


def _keyword_key(term: str) -> str:
    """Case and hyphens make no other keyword, but the signs of C++ and C# do."""
    return folded(term.replace("+", " plus ").replace("#", " sharp "))


def _among(
    listed: Sequence[Sequence[tuple[str, str]]],
    works: Sequence[Work],
    document: Document,
    id_of: Callable[[str, str], str],
    about: bool,
) -> Graph:
    """Link what works list together. Each entry is a key and a spelling, of which the commonest is the label."""
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    users: dict[str, list[Work]] = defaultdict(list)
    for entries, work in zip(listed, works, strict=True):
        for key, spelling in dict(entries).items():
            spellings[key][spelling] += 1
            users[key].append(work)
    labels = {key: _commonest(counts, 1)[0] for key, counts in spellings.items()}
    ids = {key: id_of(key, label) for key, label in labels.items()}
    keys = {node: key for key, node in ids.items()}
    graph = _projected({str(row): [ids[key] for key, _ in entries] for row, entries in enumerate(listed)}, document)
    return _with_nodes(graph, lambda node: {"label": labels[keys[node]]} | _summary(users[keys[node]], about))


def _summary(works: Sequence[Work], about: bool) -> dict[str, Any]:
    """Say how many works an author or keyword has, and when. With ``about``, also say what they are about."""
    years = [work.year for work in works if work.year]
    citations = [work.citations for work in works if work.citations is not None]
    summary: dict[str, Any] = {"works": len(works), "citations": sum(citations) if citations else None}
    summary["year"] = statistics.median_low(years) if years else None
    if about:
        terms = Counter(term.lower() for work in works for term in work.keywords or work.topics)
        venues = _commonest(Counter(work.venue for work in works if work.venue), 1)
        summary |= {"keywords": _commonest(terms, _MOST_KEYWORDS) or None, "venue": venues[0] if venues else None}
    return summary


def _commonest(counts: Counter[str], most: int) -> list[str]:
    return sorted(counts, key=lambda text: (-counts[text], text))[:most]


def _projected(lists: Mapping[str, Iterable[str]], document: Document, onto_lists: bool = False) -> Graph:
    """Link the entries that share lists, or the lists that share entries. The weight is how many they share."""
    from scipy.sparse import csr_array

    places: dict[str, int] = {}
    rows = [[places.setdefault(entry, len(places)) for entry in dict.fromkeys(entries)] for entries in lists.values()]
    columns = np.fromiter((place for row in rows for place in row), dtype=np.int32)
    starts = np.cumsum([0, *map(len, rows)])
    table = csr_array((np.ones(len(columns), dtype=np.int32), columns, starts), shape=(len(rows), len(places)))
    least = document.options.min_weight or 1
    try:
        links = sharing_rows(table if onto_lists else table.T.tocsr(), least, MAX_LINKS)
    except OverflowError:
        raise document.error(
            f"the network would have more than {MAX_LINKS:,} links. Keep the strong ones, as with --min-weight "
            f"{int(least) + 1}, or use fewer records, as with --edges-where 'year >= 2015'."
        ) from None
    graph = Graph.from_arrays(list(lists if onto_lists else places), *links)
    if least > 1 and graph.edge_count:
        # Millions of references may be left without a link, and need no attributes.
        document.note("node{s} left without an edge", int((graph.degrees == 0).sum()))
        graph = graph.subgraph(graph.ids[at] for at in np.flatnonzero(graph.degrees).tolist())
    return graph


def _with_nodes(graph: Graph, described: Callable[[str], Mapping[str, Any]]) -> Graph:
    attributes: Nodes = defaultdict(dict)
    for node in graph.ids:
        for name, value in described(node).items():
            if value is not None and (name != "label" or value != node):
                attributes[name][node] = value
    return replace(graph, attributes=dict(attributes))


def _of_work(work: Work) -> dict[str, Any]:
    label = work.title or " ".join(filter(None, (*work.authors[:1], str(work.year or ""))))
    return work.attributes() | {"label": label or None}


def _of_reference(cited: Cited) -> dict[str, Any]:
    return {"label": cited.text or None, "year": cited.year, "doi": cited.dois[0] if cited.dois else None}

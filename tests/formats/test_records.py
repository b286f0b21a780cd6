"""Exports of papers give the networks that their records imply, whichever database wrote them."""

import json
import zipfile
from collections import Counter
from itertools import combinations

import bibtexparser
import openpyxl
import pandas as pd
import pytest
import rispy
from hypothesis import given, settings
from hypothesis import strategies as st

import bibliographies as made
import coterie
from bibliographies import WITH_REFERENCES, WRITERS, corpus
from coterie import Graph, read_graph
from coterie.errors import InputError, UsageError
from coterie.formats import FORMATS, write_graph
from coterie.formats.records import networks

PAPERS = corpus(1)


def each(writers):
    return pytest.mark.parametrize("write", writers, ids=lambda write: write.__name__)


def pairs(lists):
    return Counter(frozenset(pair) for entries in lists for pair in combinations(entries, 2))


def links(graph, name=None):
    labels = graph.attributes.get(name or "label", {})
    named = [(labels.get(a, a), labels.get(b, b)) for a, b in graph.edges()]
    return set(named) if graph.directed else dict(zip(map(frozenset, named), graph.edge_arrays()[2], strict=True))


def shape(weights):
    """All that says whether two weighted graphs are alike, where their nodes go by other names."""
    ties = {}
    for pair, weight in weights.items():
        for node in pair:
            ties.setdefault(node, []).append(weight)
    return sorted(map(sorted, ties.values()))


def test_every_format_of_records_is_tested():
    assert {name for name in FORMATS.names() if FORMATS.get(name).works} == set(WRITERS.values())


@each(WRITERS)
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6))
def test_a_format_gives_the_networks_of_its_records(write, seed, tmp_path_factory):
    papers, path = corpus(seed), tmp_path_factory.mktemp("records") / "export.txt"
    path.write_text(write(papers), newline="")
    assert coterie.inspect(path)["format"] == WRITERS[write]
    authors = read_graph(path, network="co-author")
    assert len(authors) == len({author for paper in papers for author in paper.authors})
    by_id = {frozenset(pair): weight for pair, weight in zip(authors.edges(), authors.edge_arrays()[2], strict=True)}
    assert shape(by_id) == shape(pairs(paper.authors for paper in papers))
    assert links(read_graph(path, network="keyword")) == pairs(paper.keywords for paper in papers)
    if write not in WITH_REFERENCES:
        assert read_graph(path) == authors
        return
    graph = read_graph(path)
    assert links(graph) == {(p.title, cited.title) for p in papers for cited in p.cites if cited in papers}
    assert sorted(graph.attributes["year"].values()) == sorted(paper.year for paper in papers)
    assert read_graph(path, network="references").edge_count == sum(len(paper.cites) for paper in papers)
    citers = [
        [paper.title for paper in papers if cited in paper.cites] for cited in {c for p in papers for c in p.cites}
    ]
    assert links(read_graph(path, network="coupling")) == pairs(citers)
    cocited = read_graph(path, network="co-citation")
    by_id = {frozenset(pair): weight for pair, weight in zip(cocited.edges(), cocited.edge_arrays()[2], strict=True)}
    assert shape(by_id) == shape(pairs(paper.cites for paper in papers))


@each(WRITERS)
def test_a_damaged_export_gives_a_graph_or_an_error_that_names_it(write, tmp_path):
    path, whole = tmp_path / "export.txt", write(PAPERS[:3]).encode()

    @settings(max_examples=40)
    @given(
        st.integers(0, len(whole)), st.integers(0, 30) | st.just(9999), st.sampled_from([b"", b'"', b"\xff", b"{\n"])
    )
    def check(start, length, patch):
        path.write_bytes(whole[:start] + patch + whole[start + length :])
        try:
            assert isinstance(read_graph(path), Graph)
        except InputError as error:
            assert str(error).startswith(str(path))

    check()


@each([made.wos, made.ris, made.lens, made.openalex_lines])
def test_an_export_that_was_cut_short_is_refused(write, read):
    with pytest.raises(InputError, match=r"is whole"):
        read(write(PAPERS)[:-100])


def test_files_folders_and_archives_make_one_corpus(saved, tmp_path):
    whole = links(read_graph(saved(made.wos(PAPERS))))
    (tmp_path / "all").mkdir()
    files = [saved(made.wos(PAPERS[:8]), "all/a.txt"), saved(made.scopus(PAPERS[5:]), "all/b.csv")]
    saved("a b\n", "all/notes.txt")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for file in files:
            archive.write(file, file.name)
    for source in (files, files[::-1], tmp_path / "all", tmp_path / "all.zip"):
        graph = read_graph(source)
        assert len(graph) == len(PAPERS) and links(graph) == whole and "3 repeated records counted once" in graph.notes
    assert "left out 'notes.txt', which hold no records" in read_graph(tmp_path / "all").notes
    assert len(read_graph(files, network="co-author")) == len({author for p in PAPERS for author in p.authors})
    with pytest.raises(InputError, match=r"notes\.txt: it holds no records"):
        read_graph([*files, tmp_path / "all" / "notes.txt"])


def test_a_workbook_of_records_reads_as_its_table(saved, tmp_path):
    table = saved(made.scopus(PAPERS).replace("=SUM", "Sum"), "scopus.csv")
    pd.read_csv(table).to_excel(tmp_path / "scopus.xlsx", index=False)
    assert read_graph(tmp_path / "scopus.xlsx") == read_graph(table)


def test_a_table_of_papers_keeps_its_other_columns(read):
    rows = (
        "Title,DOI,Authors,Year,References,Prize\nA,10.5555/A,Al Ash,2001,,gold\nB,10.5555/b,Bo Gum,2002,10.5555/a,\n"
    )
    graph = read(rows)
    assert graph.edges() == [("10.5555/b", "10.5555/a")] and graph.attributes["Prize"] == {"10.5555/a": "gold"}


def test_synonyms_merge_and_remove_spellings(read, saved):
    synonyms = saved("label\treplace by\nTIDES\tmud\nmud\tShore\nc++\t\n", "thesaurus.txt")
    respelled = [{{"tides": "Shore", "mud": "Shore"}.get(term, term) for term in p.keywords} - {"C++"} for p in PAPERS]
    assert links(read(made.wos(PAPERS), network="keyword", synonyms=synonyms)) == pairs(respelled)
    with pytest.raises(InputError, match="circle"):
        read(made.wos(PAPERS), synonyms=saved("a,b\nb,a\n", "circle.csv"))


def test_conditions_and_weights_thin_a_network(read):
    late = pairs(paper.keywords for paper in PAPERS if paper.year >= 2003)
    assert links(read(made.wos(PAPERS), network="keyword", edges_where="year >= 2003")) == late
    heavy = {pair: count for pair, count in pairs(paper.keywords for paper in PAPERS).items() if count >= 2}
    assert links(read(made.wos(PAPERS), network="keyword", min_weight=2)) == heavy


def test_what_would_be_too_large_is_refused_with_the_option_that_helps(read, monkeypatch):
    crowd = made.Paper(99, "A boson", 2012, [(f"Name{n}", "Al") for n in range(3000)], [], [], False)
    with pytest.raises(InputError, match=r"'A boson' has 3,000 authors.*--max-authors"):
        read(made.ris([*PAPERS, crowd]))
    assert read(made.ris([*PAPERS, crowd]), max_authors=25) == read(made.ris(PAPERS))
    monkeypatch.setattr(networks, "MAX_LINKS", 30)
    with pytest.raises(InputError, match=r"more than 30 links.*--min-weight 2"):
        read(made.wos(PAPERS), network="co-citation")
    assert read(made.wos(PAPERS), network="co-citation", min_weight=2).edge_count


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (made.ris(PAPERS), {"network": "coupling"}, "no references"),
        (made.ris(PAPERS), {"directed": True}, "no direction"),
        (made.ris(PAPERS), {"weight": "w"}, "weight has no use"),
        (made.wos(PAPERS), {"max_authors": 9}, "max_authors has no use"),
        (made.wos(PAPERS), {"edges_where": "yeer > 1"}, "Did you mean 'year'"),
        ("a b\n", {"network": "citation"}, "no records of papers"),
    ],
)
def test_an_option_is_used_or_refused(read, content, options, message):
    with pytest.raises((InputError, UsageError), match=message):
        read(content, **options)


def test_a_reading_list_starts_with_the_most_cited_work_and_keeps_text(read, tmp_path):
    graph = read(made.wos(PAPERS))
    titles, received = graph.attributes["title"], Counter(head for _, head in graph.edges())
    assert any(title.startswith("=") for title in titles.values())
    for suffix in ("ris", "bib", "xlsx"):
        write_graph(graph, tmp_path / f"list.{suffix}")
    entries = rispy.load(tmp_path / "list.ris", encoding="utf-8")
    order = [entry["title"] for entry in entries]
    by_title = {title: received[node] for node, title in titles.items()}
    assert sorted(order) == sorted(by_title) and [by_title[t] for t in order] == sorted(by_title.values(), reverse=True)
    library = bibtexparser.parse_file(tmp_path / "list.bib")
    assert not library.failed_blocks and [entry["year"] for entry in library.entries] == [e["year"] for e in entries]
    cells = [row[1] for row in openpyxl.load_workbook(tmp_path / "list.xlsx")["Nodes"].iter_rows(min_row=2)]
    assert [cell.value for cell in cells] == order and {cell.data_type for cell in cells} == {"s"}
    assert read_graph(tmp_path / "list.xlsx") == graph
    for suffix in ("ris", "bib"):
        back = coterie.formats.Document(tmp_path / f"list.{suffix}")
        assert [work.title for work in coterie.formats.base.format_of(back).works(back)] == order
        assert read_graph(back.path) == read(made.wos(PAPERS), network="co-author")
    with pytest.raises(InputError, match="no works"):
        write_graph([(1, 2)], tmp_path / "list.ris")


def test_a_corpus_is_imported_crawled_and_exported_by_commands(db, cli, name, saved, tmp_path):
    files = [saved(made.wos(PAPERS[:6]), "a.txt"), saved(made.wos(PAPERS[6:]), "b.txt")]
    stored = cli("import", *files, "--name", name, "--network", "coupling", "--min-weight", 2, "--json").json
    assert stored["edges"] == read_graph(files, network="coupling", min_weight=2).edge_count
    library = saved(made.ris([*PAPERS[:2], *corpus(2, outside=50)[:1]]), "library.ris")
    words = ["--name", f"{name}-2", "--network", "references", "--seeds-file", library, "--max-nodes", 3]
    assert "Of 3 works, these 1 were not found" in cli("crawl", *files, *words).err
    assert cli("resume", f"{name}-2", "--max-nodes", 9, "--json").json["visited"] == 9
    cli("report", f"{name}-2", "--output", tmp_path / "r.html")
    assert "coterie crawl a.txt b.txt" in (tmp_path / "r.html").read_text()
    cli("export", f"{name}-2", tmp_path / "list.ris", "--community", 0)
    assert all(entry["notes"][0].startswith("Community: ") for entry in rispy.load(tmp_path / "list.ris"))
    db.delete(f"{name}-2")


def test_the_samples_of_the_databases(shared):
    folder = shared / "formats" / "records"
    if not folder.is_dir():
        pytest.skip(f"the samples are not at {folder}")
    expected = json.loads((folder / "expected.json").read_text())
    model = expected["models"]["bibliographic"]
    for name, right in expected["right"].items():
        if str(right).startswith("models.bibliographic"):
            authors = read_graph(folder / name, network="co-author")
            assert (len(authors), sorted(authors.edge_arrays()[2])) == (7, sorted(w for *_, w in model["coauthor"]))
        if "every network" in str(right):
            years = {2015: "1", 2017: "2", 2018: "3", 2019: "4", 2020: "5", 2021: "6"}
            arcs = links(read_graph(folder / name), "year")
            assert sorted([years[a], years[b]] for a, b in arcs) == model["citation_within"], name
            for kind, key in (("co-citation", "cocitation"), ("coupling", "coupling")):
                weights = read_graph(folder / name, network=kind).edge_arrays()[2]
                assert sorted(weights) == sorted(weight for *_, weight in model[key]), name


def test_vispubdata_needs_no_option(shared):
    path = shared / "data" / "vispubdata.csv.gz"
    named = read_graph(path, source_column="DOI", target_column="InternalReferences", split=";", directed=True)
    for graph in (read_graph(path), named):
        assert (len(graph), graph.edge_count, graph.weighted) == (3101, 13_135, False)
        assert {"label", "PaperType", "Award"} <= graph.attributes.keys()

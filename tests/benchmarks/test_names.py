"""The names of Leiden's communities in real graphs: what they cover, and how often shuffled attributes give one."""

from dataclasses import replace
from statistics import mean

import pytest

import coterie
import labelled
from analysis.test_naming import share_named_by_chance

FILES = {
    "asoiaf": "asoiaf/asoiaf-all-edges.csv",
    "eurosis": "eurosis.gml",
    "facebook_pages": "facebook_pages_edges.csv.gz",
    "vispubdata": "vispubdata.csv.gz",
}


def openflights(data):
    graph = coterie.read_graph(data / "openflights/routes.dat.gz")
    airports = [row for row in labelled.cells(data / "openflights/airports.dat.gz") if row[4] in graph]
    places = {"label": 1, "city": 2, "country": 3}
    return replace(graph, attributes={key: {row[4]: row[at] for row in airports} for key, at in places.items()})


def wikispeedia(data):
    links, categories = (
        [row for row in labelled.cells(data / f"wikispeedia/{table}.tsv.gz") if len(row) == 2 and row[0][0] != "#"]
        for table in ("links", "categories")
    )
    graph, subjects = coterie.Graph.from_edges(links, directed=True), {}
    for article, subject in categories:
        if article in graph:
            subjects.setdefault(article, []).append(subject)
    return replace(graph, attributes={"subjects": subjects})


BUILT = {"openflights": openflights, "wikispeedia": wikispeedia, "cora_text": lambda data: labelled.cora_text(data)[0]}


@pytest.mark.parametrize("name", [*FILES, *BUILT])
def test_names(shared, name):
    graph = BUILT[name](shared / "data") if name in BUILT else coterie.read_graph(shared / "data" / FILES[name])
    found = coterie.detect(graph)
    table = coterie.describe(graph, found)
    rows = table[table["size"] >= 10]
    topical = [table.attrs["coverage"][row.community] for row in rows.itertuples() if not row.name.startswith("around")]
    by_chance = share_named_by_chance(graph, found, 4)
    print(f"\n{name}: {len(topical)} of {len(rows)} by topic, covering {mean(topical):.2f}; by chance {by_chance:.1%}")
    print(" | ".join(rows["name"][:5]))
    assert table["name"].is_unique

"""Queries find a node by its key, also on a database so young that Neo4j has not yet sampled its indexes."""

import re

import networkx as nx
import pytest

import coterie
from coterie.store.connection import statement
from coterie.store.library import library
from stored import own_server

LOOK_UPS = [
    "MATCH (n:CrawlNode {crawl: $crawl, id: $id}) RETURN n",
    """UNWIND [[$id, $other]] AS pair
    MATCH (a:CrawlNode {crawl: $crawl, id: pair[0]}), (b:CrawlNode {crawl: $crawl, id: pair[1]})
    CREATE (a)-[:X]->(b)""",
]


def operators(db, cypher, **values):
    with db.session(write=True) as session:
        found = [session.run(f"EXPLAIN {cypher}", values).consume().plan]
    for each in found:
        found += each.get("children", ())
    return [(each["operatorType"].split("@")[0], each["args"].get("Details", "")) for each in found]


def scans(db, cypher, **values):
    """Return the steps that read all of Coterie's nodes, or that sift them for one id or number."""
    sifting = re.compile(r"\b[abcn]\.(id|number)\]? = (?!\w+\.id)")
    return [
        (kind, details)
        for kind, details in operators(db, cypher, **values)
        if (kind.endswith("Scan") and "Crawl" in details) or (kind == "Filter" and sifting.search(details))
    ]


@pytest.mark.slow
def test_a_database_that_is_seconds_old_gets_the_right_index(tmp_path):
    values = {"crawl": "young", "id": "1", "other": "2", "community": 0, "first": "live", "second": "live"}
    with own_server(tmp_path), coterie.connect() as db:
        db.crawl(nx.powerlaw_cluster_graph(2000, 3, 0.5, seed=0), "young", labels="drops")
        assert [scans(db, cypher, **values) for cypher in LOOK_UPS] == [[], []]
        for query in library().values():
            given = query.values({p.name: values[p.name] for p in query.parameters if p.default is None})
            assert scans(db, query.cypher(given), **given) == [], query.name


@pytest.mark.parametrize("name", ["graph/nodes", "graph/links"])
def test_a_block_of_a_read_follows_the_index_and_sorts_nothing(db, name):
    values = {"crawl": "c", "start": "", "done": None, "visited": None, "keys": [], "weighted": False, "most": 9}
    kinds = {kind for kind, _ in operators(db, statement(name), **values)}
    assert "NodeUniqueIndexSeek" in kinds and not kinds & {"Sort", "Top", "PartialSort", "PartialTop"}

"""Each query of the library, against an answer that networkx or plain Python gives."""

import csv
import io
import re
from collections import Counter
from itertools import combinations, pairwise
from types import SimpleNamespace

import networkx as nx
import pytest
from pytest import approx

from coterie.answers import Unavailable
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.sources.memory import GraphSource
from coterie.store.library import library
from coterie.store.partitions import save_partition


@pytest.fixture(scope="module", params=["undirected", "directed"])
def case(request, db, new_name):
    """A weighted crawl that stopped early, with a second partition that leaves some nodes out."""
    whole = nx.planted_partition_graph(4, 12, 0.5, 0.06, seed=3, directed=request.param == "directed")
    nx.set_edge_attributes(whole, {(a, b): 1 + (a + 2 * b) % 3 for a, b in whole.edges}, "weight")
    whole, name = nx.relabel_nodes(whole, str), new_name()
    db.crawl(whole, name, seeds=["5"], max_nodes=38)
    stored = db.query("MATCH (n:CrawlNode {crawl: $c}) RETURN n", c=name)["n"]
    visits = sorted((n for n in stored if n["state"] == "visited"), key=lambda n: n["visit_order"])
    graph = whole.subgraph(n["id"] for n in visits)
    other = Partition.from_mapping({node: int(node) // 10 for node in graph if int(node) % 9})
    save_partition(db, name, "other", other, "labels", {})
    seen = whole.edge_subgraph(edge for edge in whole.edges if edge[0] in graph or edge[1] in graph)

    def ask(query, *columns, **parameters):
        return db.query(query, crawl=name, **parameters)[list(columns)].to_numpy(dtype=object).tolist()

    live, plain = db.partition(name), nx.Graph(graph)
    return SimpleNamespace(
        name=name, whole=whole, seen=seen, graph=graph, plain=plain, visits=visits, live=live, other=other, ask=ask
    )


def test_members_sizes_and_memberships(case):
    assert sorted(case.ask("members", "id", community=1, partition="other")) == [
        [n] for n in case.other.communities()[1]
    ]
    assert dict(case.ask("sizes", "community", "size")) == Counter(case.live.values())
    assert case.ask("memberships", "partition", "community", id=5) == [
        ["live", case.live["5"]],
        ["other", case.other["5"]],
    ]


def test_visit_order_and_score_drops(case):
    assert case.ask("visit-order", "id", start=3, limit=4) == [[n["id"]] for n in case.visits[3:7]]
    falls = {b["id"]: a["score"] - b["score"] for a, b in pairwise(case.visits) if b["score"] < a["score"]}
    assert case.ask("score-drops", "id", limit=99) == [[node] for node in sorted(falls, key=falls.get, reverse=True)]


def test_frontier_and_hubs(case):
    waiting = set(case.seen) - set(case.graph)
    scores = {n: case.seen.degree(n, "weight") / case.whole.degree(n, "weight") for n in waiting}
    assert scores and dict(case.ask("frontier", "id", "score")) == approx(scores)
    assert dict(case.ask("hubs", "id", "links", limit=99)) == dict(case.seen.degree)


def test_bridges_and_central_members(case):
    of = case.other
    outside = {n: sum(m in of and of[m] != of[n] for m in case.plain[n]) for n in of}
    assert dict(case.ask("bridges", "id", "outside", partition="other", limit=99)) == +Counter(outside)
    inside = case.plain.subgraph(of.communities()[0]).degree
    assert dict(case.ask("central-members", "id", "inside", partition="other", community=0)) == dict(inside)


def test_community_graph_and_p_in(case):
    pairs = [(case.live[a], case.live[b]) for a, b in case.graph.edges]
    between = Counter(p if case.graph.is_directed() else tuple(sorted(p)) for p in pairs if p[0] != p[1])
    assert {(a, b): n for a, b, n in case.ask("community-graph", "source", "target", "links")} == between
    assert case.ask("p-in", "p_in") == [[approx(1 - between.total() / len(pairs))]]


def test_conductance_and_modularity(case):
    groups, both_ways = case.other.communities(), nx.MultiGraph(list(case.graph.edges(data=True)))
    expected = {number: nx.conductance(both_ways, nodes, weight="weight") for number, nodes in groups.items()}
    assert dict(case.ask("conductance", "community", "conductance", partition="other")) == approx(expected)
    expected = nx.community.modularity(case.graph.subgraph(case.other), groups.values())
    assert case.ask("modularity", "modularity", "coverage", partition="other") == [
        [approx(expected), len(case.other) / len(case.graph)]
    ]


def test_neighbours_friends_and_paths(case):
    around = {node: {node, *case.plain[node]} for node in case.plain}
    own = around.pop("5")
    expected = {n: len(own & theirs) / min(len(own), len(theirs)) for n, theirs in around.items() if own & theirs}
    assert dict(case.ask("bibliometric-neighbours", "id", "similarity", id=5, limit=99)) == approx(expected)
    near, far, seen = max(expected, key=expected.get), case.visits[-1]["id"], nx.Graph(case.seen)
    assert case.ask("mutual-friends", "id", id=5, other=near) == [
        [n] for n in sorted(nx.common_neighbors(seen, "5", near))
    ]
    path = [node for (node,) in case.ask("shortest-path", "id", id=5, other=far)]
    assert path in nx.all_shortest_paths(seen, "5", far)


def test_disagreements_and_pair_jaccard(case):
    live, other = case.live, case.other
    usual = {c: Counter(sorted(other[n] for n in other if live[n] == c)).most_common(1) for c in live.values()}
    expected = {node for node in other if other[node] != usual[live[node]][0][0]}
    assert expected and {node for (node,) in case.ask("disagreements", "id", second="other")} == expected
    a, b = ({pair for pair in combinations(other, 2) if of[pair[0]] == of[pair[1]]} for of in (live, other))
    assert case.ask("pair-jaccard", "jaccard", second="other") == [[approx(len(a & b) / len(a | b))]]


def test_crawl_overlap(case, db, name):
    db.crawl(case.whole, name, seeds=["40"], strategy="bfs", max_nodes=20)
    a, b = set(case.graph), set(db.graph(name).ids)
    assert case.ask("crawl-overlap", "shared", "only_crawl", "only_other", other=name) == [
        [*map(len, (a & b, a - b, b - a))]
    ]


def test_unavailable(db, name):
    class Private(GraphSource):
        def fetch(self, node, limit=None):
            return Unavailable(node, "private") if node == "c" else super().fetch(node, limit)

    db.crawl(Private(Graph.from_edges(["ab", "ac", "bc"])), name, seeds=["a"])
    assert db.query("unavailable", crawl=name).to_numpy().tolist() == [["c", "c", "private", 2]]


def test_join_own_nodes_whatever_their_label(case, db, name):
    label = f"{name} `x"
    db.query(f"UNWIND [5, '5', 'absent'] AS k CREATE (:`{name} ``x` {{`my key`: k}})", write=True)
    try:
        rows = case.ask("join-own-nodes", "id", "community", label=label, key="my key")
    finally:
        db.query(f"MATCH (n:`{name} ``x`) DELETE n", write=True)
    assert rows == [["5", case.live["5"]]] * 2


@pytest.mark.parametrize("query", library().values(), ids=library())
def test_a_query_declares_its_parameters_and_starts_from_an_index(db, query):
    used = set(re.findall(r"\$(\w+)", re.sub(r"(?m)^//.*", "", query.text)))
    assert query.question.endswith("?") and used == {p.name for p in query.parameters if p.kind != "name"}
    with db.session() as session:
        steps = [session.run(f"EXPLAIN {query.text}", query.values(dict.fromkeys(used, 1))).consume().plan]
    for step in steps:
        steps += step.get("children", [])
    scans = [step["args"]["Details"] for step in steps if "Scan" in step["operatorType"]]
    assert any("IndexSeek" in step["operatorType"] for step in steps)
    assert scans in ([], ["own:Person"])  # only the user can index their own nodes


def test_the_command_lists_shows_and_prints_csv(db, cli, name):
    assert {row["name"] for row in cli("query", "--list", "--json").json} == set(library())
    shown = cli("query", "memberships", "--show", "--param", "id=1.50").out
    assert shown.startswith(':param {crawl: null, id: "1.50"}\n// To which')
    db.crawl(nx.Graph([("=1+1", "a,b")]), name, seeds=["=1+1"])
    rows = csv.DictReader(io.StringIO(cli("query", "visit-order", "--param", f"crawl={name}", "--csv").out))
    assert [(row["visit_order"], row["id"]) for row in rows] == [("0", "'=1+1"), ("1", "a,b")]


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["members"], 2, "needs --param community=..."),
        (["brigdes"], 2, "Did you mean 'bridges'?"),
        (["hubs", "--param", "limit=many"], 2, "whole number"),
        (["hubs", "--param", "top=3"], 2, "It takes: crawl, limit"),
        (["sizes", "--param", "partition=othre"], 1, "Did you mean 'other'?"),
        (["memberships", "--param", "id=nobody"], 1, "no node 'nobody'"),
        (["MATCH (n RETURN n"], 1, "Neo4j cannot run the query"),
        (["RETURN $absent"], 1, "--param NAME=VALUE"),
    ],
)
def test_a_mistake_gets_a_short_message(case, cli, words, code, message):
    err = cli("query", *words, "--param", f"crawl={case.name}", code=code).err
    assert message in err and len(err) < 500

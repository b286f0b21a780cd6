"""Bulk work is cut by links as well as nodes. The bounds are made small here, so that small graphs cross them."""

import networkx as nx
import pytest

from coterie.convert import as_graph
from coterie.partition import Partition
from coterie.store import deleting, graphs, partitions, scores

LEFT = "MATCH (n) WHERE n.crawl = $c RETURN labels(n)[0] AS label, count(*) AS nodes"


@pytest.mark.parametrize("graph", [nx.star_graph(150), nx.complete_graph(20)], ids=["hub", "dense"])
def test_no_transaction_of_a_delete_exceeds_the_bound(db, name, monkeypatch, graph):
    db.crawl(graph, name)
    db.detect(name)
    write, steps = db.write, []

    def watched(statement, /, **parameters):
        rows = write(statement, **parameters)
        steps.extend(rows if statement == "crawls/delete_some" else ())
        return rows

    monkeypatch.setattr(deleting, "BATCH_LINKS", 50)
    monkeypatch.setattr(db, "write", watched)
    db.detect(name)
    assert db.check(name)["faults"].sum() == 0
    steps.clear()
    db.delete(name)
    assert sum(step["links"] for step in steps) > graph.number_of_edges() + 2 * len(graph)
    assert max(max(step.values()) for step in steps) == 50 and db.query(LEFT, c=name).empty


@pytest.mark.parametrize("weighted", [False, True])
def test_hubs_and_large_communities_are_read_in_blocks(db, name, monkeypatch, weighted):
    graph = as_graph(nx.karate_club_graph(), weighted=weighted)
    cover = Partition.from_groups([range(20), range(18, 22)], ["large", "small"])
    db.import_graph(graph, name)
    partitions.save_partition(db, name, "cover", cover, "labels", {})
    monkeypatch.setattr(graphs, "_BLOCK_LINKS", 4)
    monkeypatch.setattr(graphs, "_BLOCK_VALUES", 2)
    monkeypatch.setattr(partitions, "_ROW_MEMBERS", 4)
    back = db.partition(name)
    assert (db.graph(name), back, back.shares, back.names) == (graph, cover, cover.shares, cover.names)


def test_scores_reach_every_node_however_its_id_sorts(db, name, monkeypatch):
    ids = [" ", "0", "10", "9", "Z", "a", "a b", "a\t", "é", "\ud7a3", "\ue000", "\uff21", "😀", "😀a", "𠀀"]
    db.import_graph(nx.path_graph(ids), name)
    monkeypatch.setattr(scores, "_BATCH_ROWS", 2)
    ranks = db.centrality(name, "closeness", save=True).set_index("id")["closeness"]
    assert db.annotated_graph(name).attributes["centrality_closeness"] == ranks.to_dict()


@pytest.mark.slow
def test_the_check_sees_a_hubs_faults(db, name):
    db.import_graph(nx.star_graph(20_001), name)
    db.query(
        """MATCH (hub:CrawlNode {crawl: $c, id: '0'})-->(leaf {id: '1'}) CREATE (hub)-[:LINKS_TO]->(leaf)
        CREATE (leaf)-[:LINKS_TO]->(hub) CREATE (hub)-[:LINKS_TO]->(hub)""",
        c=name,
        write=True,
    )
    assert db.read("check/edges", crawl=name) == [{"edges": 20_004, "repeats": 1, "mirrored": 1, "strays": 1}]
    db.delete(name)

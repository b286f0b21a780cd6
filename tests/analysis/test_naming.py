"""Names say what sets a community apart, and nothing that chance explains."""

import gzip
import json
import random
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.stats import hypergeom

import coterie
from coterie import Graph, Partition
from coterie.analysis.centralities import centralities
from coterie.analysis.naming import evidence, traits
from coterie.analysis.naming.given import GivenName, placed
from coterie.errors import InputError, UsageError

LEADERS = [f"around n{cave}-0, n{cave}-1" for cave in range(4)]


def caves(count=4, size=20, **columns):
    """Return cliques and their partition. Each column is a function of the clique and the place in it."""
    nodes = {f"n{cave}-{at}": (cave, at) for cave in range(count) for at in range(size)}
    edges = [(a, b) for a in nodes for b in nodes if a < b and nodes[a][0] == nodes[b][0]]
    attributes = {name: {node: value(*place) for node, place in nodes.items()} for name, value in columns.items()}
    return Graph.from_edges(edges, attributes=attributes), {node: cave for node, (cave, _) in nodes.items()}


def names(graph, partition, **options):
    return coterie.describe(graph, partition, **options).sort_values("community")["name"].tolist()


def test_a_value_names_its_community_with_counts():
    lands = ["Peru", "Chad", "Laos", "Fiji"]
    table = coterie.describe(*caves(land=lambda cave, at: lands[cave if at else (cave + 1) % 4]))
    assert list(table) == ["community", "size", "name", "evidence"]
    assert table["name"].tolist() == lands
    assert table.evidence[0][0]["text"] == "land = Peru (19 of 20, 2% elsewhere)"
    assert json.loads(json.dumps(table.evidence[0], allow_nan=False)) == table.evidence[0]


def test_phrases_in_any_script_are_spelt_as_their_authors_spell_them():
    topics = ["U.S. Army", "机器学习", "Академия наук", "Bank of England"]
    graph, found = caves(bio=lambda cave, at: f"{topics[cave]}, and the w{cave}x{at} of it")
    assert names(graph, found) == topics


def test_several_values_share_a_name_and_a_rare_word_makes_none():
    def land(cave, at):
        return ["Peru", "Peru", "Chad", "Laos", f"Isle {at}"][at % 5] if cave == 0 else f"Land {cave}"

    graph, found = caves(4, 60, land=land, label=lambda cave, at: f"X{cave}y{at} " + "Sultan" * (cave == 0 and at < 8))
    table = coterie.describe(graph, found)
    assert table["name"][0] == "Peru, Chad, Laos" and table.attrs["coverage"][0] == 0.8
    assert names(graph, found, attributes="label")[0].startswith("around X0y0")


def test_noise_is_no_name_and_lists_stay_whole():
    posts = ["RT @bot: bees &amp; https://t.co/x", "sailing © 2019 Tide Press. All rights reserved", "None", "{}ดนตรี{}"]
    graph, found = caves(
        bio=lambda cave, at: (
            posts[cave].format(["ฉันชอบ", "เรียน", "รัก"][at % 3], ["มาก", "กัน"][at % 2]) + f" w{cave}x{at}" * (cave != 2)
        )
    )
    assert names(graph, found) == ["bees", "sailing", LEADERS[2], "ดนตรี"]
    graph, found = caves(2, tags=lambda cave, at: f"{['no-till farming', 'public health'][cave]}; t{at}")
    assert names(graph, found) == ["no-till farming", "public health"]


def test_a_hierarchy_names_by_the_level_that_fits():
    paths = ["Topic.Science.Old_birds", "Topic.Science.Rocks", "Topic.Arts.Film{}", "Topic.Sport.Game{}"]
    graph, found = caves(subject=lambda cave, at: paths[cave].format("abcd"[at % 4]))
    assert names(graph, found) == ["Old birds", "Rocks", "Arts", "Sport"]


def test_stop_words_and_synonyms_change_a_name():
    graph, found = caves(2, land=lambda cave, at: ["UK", "Britain"][at % 2] if cave else "Peru")
    assert names(graph, found, synonyms={"uk": "Britain"}, stop_words="peru") == [LEADERS[0], "Britain"]


def test_a_lone_node_gets_no_topic():
    graph, found = caves(land=lambda cave, at: f"Land {cave}")
    assert names(graph, found | {"n0-3": 9})[-1] == "n0-3"


def test_a_first_name_is_no_topic():
    def label(cave, at):
        return f"Thomas X{cave}y{at}" if at < (20 if cave == 0 else 2) else f"Z{cave}y{at} " + "Senator" * (cave == 0)

    table = coterie.describe(*caves(6, 40, label=label))
    assert [item["value"] for item in table.evidence[0][:2]] == ["Senator", "Thomas"]
    assert table["name"][0] == "Senator"


def test_lists_flags_numbers_and_dates_are_evidence():
    graph, found = caves(
        tags=lambda cave, at: ["chess", f"t{at % 3}"] if cave == 0 else [f"t{at % 3}"],
        verified=lambda cave, at: cave == 1,
        income=lambda cave, at: 1000.5 * (cave == 2) + at * 1.5 + cave / 10,
        joined=lambda cave, at: f"{2001 if cave == 3 else 2010 + at % 5}-03-{at + 1:02}",
    )
    assert [name.split(":")[0] for name in names(graph, found)] == ["chess", "verified", "high income", "joined 2001"]


def test_ids_and_earlier_results_are_no_evidence_unless_asked_for():
    graph, found = caves(user_id=lambda cave, at: cave * 100 + at, community=lambda cave, at: cave)
    assert names(graph, found) == names(graph, found, attributes=False) == LEADERS
    assert names(graph, found, attributes="community")[1] == "community 1: around n1-0"


def test_odd_values_do_no_harm():
    odd = [None, float("nan"), float("inf"), "", " ", {"a": 1}, [], 10**400, b"x", np.int64(3), "\x1b[2J\0", ("a", 1)]
    graph, found = caves(thing=lambda cave, at: odd[at % len(odd)], label=lambda cave, at: odd[(at + cave) % 7])
    assert names(graph, found) == LEADERS
    assert coterie.describe(Graph.from_edges([]), {}).empty


def test_names_differ_and_given_ones_stand():
    graph, found = caves(6, label=lambda cave, at: "Home", land=lambda cave, at: "Peru" if cave < 3 else "Chad")
    called = names(graph, found, names={5: "Mine"})
    assert len(set(called)) == 6
    assert [name[:4] for name in called] == ["Peru"] * 3 + ["Chad"] * 2 + ["Mine"]
    assert set(names(graph, {node: "ab"[cave % 2] for node, cave in found.items()})) == {"a", "b"}


def test_known_and_overlapping_groups():
    graph, found = caves(2)
    known = {node: ["all", "red" if cave else "blue"] for node, cave in found.items()}
    assert names(graph, found, groups={"team": known}) == ["blue", "red"]
    table = coterie.describe(graph, [set(graph.ids[:25]), set(graph.ids[20:])])
    assert table["size"].tolist() == [25, 20]


def test_wrong_arguments_are_refused():
    graph, found = caves(2, land=lambda cave, at: "x")
    with pytest.raises(UsageError, match="Did you mean 'land'"):
        coterie.describe(graph, found, attributes="lands")
    with pytest.raises(InputError, match="No node of the partition"):
        coterie.describe(graph, {"stranger": 0})


def test_a_list_of_links_does_not_lead():
    graph = nx.DiGraph([("list", n) for n in "abcde"] + [("a", "e"), ("b", "e")])
    assert names(graph, [set(graph)]) == ["around e, a"]
    found = centralities(graph, ["in-degree", "out_degree"])
    for name, peer in (("in_degree", nx.in_degree_centrality), ("out_degree", nx.out_degree_centrality)):
        assert found[name].tolist() == pytest.approx([value for _, value in sorted(peer(graph).items())])


def test_much_text_is_sampled(monkeypatch):
    monkeypatch.setattr(traits, "_ALL_TEXT_READ", 600)
    table = coterie.describe(*caves(2, 60, bio=lambda cave, at: f"{['chess', 'rugby'][cave]} w{cave}x{at}"))
    assert table["name"].tolist() == ["chess", "rugby"]
    assert table.evidence[0][0]["of"] < 45


def test_the_tail_is_a_close_upper_bound():
    for count, size, total, known in [(5, 20, 30, 1000), (60, 200, 150, 1000), (3, 3, 3, 50), (900, 5000, 2000, 10**5)]:
        exact = hypergeom.sf(count - 1, known, total, size)
        assert exact * (1 - 1e-6) <= evidence._tail(count, size, total, known) <= exact * 1.1


def share_named_by_chance(graph, found, shuffles):
    named = total = 0
    for seed in range(shuffles):
        order = dict(zip(graph.ids, random.Random(seed).sample(graph.ids, len(graph)), strict=True))
        shuffled = {name: {order[n]: v for n, v in column.items()} for name, column in graph.attributes.items()}
        for row in coterie.describe(replace(graph, attributes=shuffled), found).itertuples():
            total += 1
            if row.evidence[0]["kind"] != "leader":
                named += 1
            else:
                assert row.evidence[0]["value"][:20] in row.name
    return named / total


def test_shuffled_attributes_name_next_to_nothing():
    graph, found = caves(
        30,
        10,
        land=lambda cave, at: f"land{cave % 5}",
        bio=lambda cave, at: f"topic{cave} word{at} own{cave}x{at}",
        age=lambda cave, at: cave + at / 10,
    )
    assert all(row[0]["kind"] != "leader" for row in coterie.describe(graph, found).evidence)
    assert share_named_by_chance(graph, found, 20) <= 0.02


def test_eurosis_communities_carry_their_country(shared):
    graph = coterie.read_graph(shared / "data" / "eurosis.gml")
    for method in ("leiden", "infomap"):
        found = coterie.detect(graph, method)
        table, members = coterie.describe(graph, found), found.communities()
        assert table["name"].is_unique
        for row in table.itertuples():
            country, count = Counter(graph.attributes["gt"][node] for node in members[row.community]).most_common(1)[0]
            assert row.size == 1 or count <= 0.8 * row.size or country in row.name
        assert share_named_by_chance(graph, found, 5) <= 0.05


@pytest.mark.slow
def test_the_topics_of_cora_are_recognisable(shared):
    graph = coterie.read_graph(shared / "data" / "cora_text" / "graph.txt", directed=True)
    texts = gzip.decompress((shared / "data" / "cora_text" / "data.txt.gz").read_bytes()).decode().split("\n")
    graph = replace(graph, attributes={"abstract": {node: texts[int(node)] for node in graph.ids}})
    called = " | ".join(coterie.describe(graph, coterie.detect(graph))["name"][:20])
    for topic in ("reinforcement learning", "genetic", "neural network", "casebased reasoning", "inductive logic"):
        assert topic in called


@pytest.mark.parametrize("method", ["leiden", "louvain"])
def test_detection_keeps_the_numbers_that_it_starts_from(method):
    graph, found = caves(4)
    earlier = {node: 10 - 3 * cave for node, cave in found.items() if cave < 3 and not node.endswith("9")}
    again = coterie.detect(graph, method, start_from=earlier)
    assert dict(again) == {node: [10, 7, 4, 11][cave] for node, cave in found.items()}
    with pytest.raises(InputError, match="no node of this graph"):
        coterie.detect(graph, method, start_from={"stranger": 0})


def test_leiden_stays_where_it_starts_if_that_is_as_good():
    ring = nx.cycle_graph(36)
    earlier = Partition.from_numbers({str(node): (node + 1) % 36 // 6 for node in ring})
    assert all(coterie.detect(ring, random_seed=seed, start_from=earlier) == earlier for seed in range(5))


@pytest.mark.parametrize(
    ("homes", "covered", "expected"),
    [
        ([(4, 12)] * 12, 100, [4]),
        ([(4, 7)] * 7 + [(5, 5)] * 5, 100, [4]),
        ([(4, 300)] * 12, 400, [4]),
        ([(4, 90)] * 12, 100, []),
        ([(number, 3) for number in range(4)] * 3, 100, []),
    ],
    ids=["same", "split", "grown", "swallowed", "scattered"],
)
def test_a_given_name_follows_its_members(homes, covered, expected):
    given = GivenName("Mine", "p", 0, 12, 100, list("abcdefghijkl"), 0)
    now = {node: [home] for node, home in zip(given.members, homes, strict=True)}
    assert list(placed([given], "p", now, covered)) == expected

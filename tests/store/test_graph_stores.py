"""A user's own graph in Neo4j: as a source, as the target of write-back, and left alone by everything else."""

import logging
import secrets

import networkx as nx
import pytest

import coterie
from coterie.convert import as_graph
from coterie.errors import InputError, NotFoundError
from coterie.services.exchange.exporting import annotated_graph
from coterie.services.exchange.writing_back import write_back
from coterie.services.opening import neo4j_source
from coterie.services.opening.neo4j_source import Neo4jSource
from coterie.store import migrations
from coterie.store.queries import run_query
from coterie.store.user_nodes import PASSWORD_VARIABLE, UserNodes, identifier
from stored import snapshot

CAVES = nx.connected_caveman_graph(12, 5)
nx.set_edge_attributes(CAVES, {(a, b): 1 + a * b % 3 for a, b in CAVES.edges}, "weight")


@pytest.fixture
def own(db):
    """Return a function that stores a graph as a user would, under a new label, which it returns."""
    made = []

    def store(graph, prefix="Person", key="id", kind="KNOWS", index=False):
        made.append(label := f"{prefix}{secrets.token_hex(4)}")
        node, key = f":{identifier(label)}", identifier(key)
        create = f"""UNWIND $nodes AS id CREATE (n{node} {{{key}: id, name: 'No. ' + id}}) WITH collect(n) AS nodes
            UNWIND $edges AS e WITH nodes[e[0]] AS a, nodes[e[1]] AS b, e
            CREATE (a)-[:{identifier(kind)} {{w: e[2]}}]->(b)"""
        place = {n: at for at, n in enumerate(graph)}
        edges = [[place[a], place[b], weight] for a, b, weight in graph.edges(data="weight")]
        write(db, create, nodes=list(graph), edges=edges)
        if index:
            write(db, f"CREATE CONSTRAINT {identifier(label)} FOR (n{node}) REQUIRE n.{key} IS UNIQUE")
        return label

    yield store
    for label in made:
        write(db, f"MATCH (n:{identifier(label)}) DETACH DELETE n")
        write(db, f"DROP CONSTRAINT {identifier(label)} IF EXISTS")


def write(db, cypher, **parameters):
    return run_query(db, cypher, parameters, write=True)[1]


def users_data(db, label):
    """All that belongs to the user: nodes with labels and properties, their relationships, constraints and indexes."""
    nodes = f"""MATCH (n:{identifier(label)}) RETURN elementId(n) AS e, labels(n), properties(n),
        [(n)-[r]-(m) | [elementId(r), type(r), properties(r), elementId(m)]] ORDER BY e"""
    schema = "SHOW {} YIELD id, name, labelsOrTypes, properties WHERE $label IN labelsOrTypes RETURN *"
    return [write(db, text, label=label) for text in (nodes, schema.format("CONSTRAINTS"), schema.format("INDEXES"))]


def values(db, label, key="community"):
    return dict(write(db, f"MATCH (n:{identifier(label)}) RETURN toString(n.id), n[$key]", key=key))


@pytest.mark.parametrize("direction", [None, "out", "in", "both", "mutual"])
def test_a_store_is_crawled_and_imported_as_its_graph_would_be(db, own, new_name, direction):
    graph = nx.MultiDiGraph(nx.gnm_random_graph(25, 150, seed=1, directed=True))
    graph.add_edges_from([(0, 0), next(iter(graph.edges()))])
    nx.set_edge_attributes(graph, {edge: 1 + sum(edge) % 4 for edge in graph.edges}, "weight")
    source = f"neo4j:{own(graph)}"
    options = {"weight": "w", "direction": direction, "directed": bool(direction)}
    same = as_graph(graph) if direction else as_graph(graph).undirected()
    ours, theirs = coterie.crawl(source, [0], **options), coterie.crawl(same, [0], direction=direction)
    assert (ours.order, ours.graph, ours.requests) == (theirs.order, theirs.graph, theirs.requests)
    db.import_graph(source, name := new_name(), **options)
    assert db.graph(name) == (same.mutual() if direction == "mutual" else same)
    assert db.graph(name).attributes["label"]["3"] == "No. 3"


def test_one_community_reads_only_that_part_and_in_batches(db, own):
    label = own(nx.connected_caveman_graph(100, 10), index=True)
    source = Neo4jSource(f"neo4j:{label}", {}, db)
    run = coterie.crawl(source, seeds=[505], max_nodes=10)
    assert len({int(node) // 10 for node in run.order[:8]}) == 1
    assert source.nodes_read <= 22 and source.reads <= 6

    def hits(step):
        return step["dbHits"] + sum(map(hits, step.get("children", ())))

    text = UserNodes(db, label, "id").text("user/links")
    with db.session() as session:
        plans = [
            session.run(f"PROFILE {text}", keys=[505], most=n, weight="", attributes=False, told=[]).consume()
            for n in (99, 1)
        ]
    read, counted = (hits(plan.profile) for plan in plans)
    assert counted < read / 3 and read < 150


def test_a_hub_is_counted_until_it_is_visited(db, own, monkeypatch):
    monkeypatch.setattr(neo4j_source, "HUB", 5)
    source = Neo4jSource(f"neo4j:{own(nx.star_graph(8))}", {}, db)
    assert source.fetch("1").degrees == [8] and source.nodes_read == 2
    assert source.fetch("0").neighbours == [*"12345678"]


def test_a_limit_on_neighbours_is_the_seeded_sample_that_a_file_gives(own):
    star = nx.star_graph(40)
    source, how = f"neo4j:{own(star)}", {"seeds": [0], "max_neighbours": 5}
    samples = [set(coterie.crawl(source, random_seed=seed, **how).order) for seed in (1, 2)]
    assert samples[0] != samples[1] == set(coterie.crawl(star, random_seed=2, **how).order)


def test_a_condition_sees_the_properties_of_neighbours(own):
    source = f"neo4j:{own(nx.path_graph(4))}"
    assert coterie.crawl(source, [0], where="name != 'No. 2'").order == ["0", "1"]
    with pytest.raises(NotFoundError, match="no property 'nmae'"):
        coterie.crawl(source, [0], where="nmae != 'x'")


def test_two_labels_are_kept_apart_or_projected(db, own, new_name):
    person, film = own(nx.empty_graph(3)), own(nx.empty_graph(2), prefix="Film")
    link = f"UNWIND $roles AS r MATCH (p:{person} {{id: r[0]}}), (f:{film} {{id: r[1]}}) CREATE (p)-[:ACTED_IN]->(f)"
    write(db, link, roles=[[0, 0], [0, 0], [1, 0], [0, 1], [1, 1], [2, 1]])
    source = f"neo4j:{person}"

    def imported(**options):
        db.import_graph(source, name := new_name(), relationships="ACTED_IN", **options)
        return db.graph(name)

    with pytest.raises(InputError, match=f"ACTED_IN links '{person}' nodes to '{film}'.*--two-mode.*--project"):
        imported()
    both = imported(two_mode=True)
    assert (len(both), both.edge_count, both.attributes["side"][f"{film}:0"]) == (5, 5, film)
    assert imported(project=person) == coterie.Graph.from_edges([(0, 1, 2), (0, 2, 1), (1, 2, 1)])
    assert imported(project=film) == coterie.Graph.from_edges([(f"{film}:0", f"{film}:1", 2)])
    assert coterie.crawl(source, [2], two_mode=True).order[:2] == [f"{person}:2", f"{film}:1"]


def test_a_crawl_of_a_store_resumes(db, own, cli, new_name):
    source, whole, parts = f"neo4j:{own(CAVES)}", new_name(), new_name()
    words = ("--seed", 7, "-o", "relationships=KNOWS", "-o", "weight=w")
    assert "CREATE INDEX FOR" in cli("crawl", source, "--name", whole, *words).err
    cli("crawl", source, "--name", parts, *words, "--max-nodes", 13)
    cli("resume", parts, "--max-nodes", 100)
    assert snapshot(db, parts) == snapshot(db, whole)


def test_an_outage_of_the_source_pauses_the_crawl(db, own, name):
    label = own(CAVES)
    source = Neo4jSource(f"neo4j:{label}", {}, None)
    source.resolve("7")
    source.close()
    assert db.crawl(source, name, seeds=[7])["stop_reason"] == "outage"
    assert db.resume(name, source=f"neo4j:{label}")["visited"] == 60


@pytest.mark.parametrize("odd", ["a b`) DETACH DELETE n //", "a\\u0060b", "__ID__, $x:青\\"])
@pytest.mark.slow
def test_odd_names_stay_names(db, own, name, odd, caplog):
    label = own(nx.path_graph(["007", "7", "x"]), prefix=odd, key=odd, kind=odd, index=True)
    assert db.crawl(f"neo4j:{label}", name, id_property=odd, relationships=odd)["visited"] == 3
    assert write_back(db, name, property=f"{odd}!")["written"] == 3
    stored = write(db, "MATCH (n:$($label)) RETURN keys(n)", label=label)
    assert [sorted(keys) for (keys,) in stored] == [sorted([odd, f"{odd}!", "name"])] * 3
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]


def test_only_the_given_label_and_types_are_followed(db, own):
    label = own(nx.path_graph(3))
    write(db, f"MATCH (a:{label} {{id: 0}}), (b:{label} {{id: 2}}) CREATE (a)-[:BLOCKS]->(b), (a)-[:KNOWS]->(:{label})")
    write(db, f"MATCH (a:{label} {{id: 0}}), (b:{own(nx.path_graph([8, 9]))}) CREATE (a)-[:KNOWS]->(b)")
    for types, expected in (("KNOWS", ["1"]), ("KNOWS, BLOCKS", ["1", "2"]), (None, ["1", "2"])):
        assert Neo4jSource(f"neo4j:{label}", {"relationships": types}, db).fetch("0").neighbours == expected


@pytest.mark.parametrize(
    "query",
    [
        "MATCH (a:{})-[r]-(b) WHERE a.id IN $ids RETURN a.id AS source, b.id AS target, r.w AS weight",
        "MATCH (:{} {{id: $id}})-[r]-(b) RETURN b.id, r.w AS weight",
    ],
)
def test_a_query_gives_the_neighbours(db, own, name, query):
    label = own(CAVES)
    run = coterie.crawl("neo4j:", [7], query=query.format(label), max_nodes=15)
    assert run.order == coterie.crawl(CAVES, [7], max_nodes=15).order
    db.import_graph(f"neo4j:{label}", name, query=query.format(label))
    assert db.graph(name) == as_graph(CAVES)


def test_a_part_of_a_name_is_offered_for_a_seed(db, own):
    label = own(nx.path_graph(3))
    write(db, f"MATCH (n:{label} {{id: 2}}) SET n.name = 'On the evolution of random graphs'")
    papers = nx.path_graph(3)
    papers.nodes[2]["label"] = "On the evolution of random graphs"
    for source in (f"neo4j:{label}", papers):
        for typed in ("Random Graphs", "On the evolutoin of random graphs"):
            with pytest.raises(NotFoundError, match=r"Did you mean '2' \('On the evolution of random graphs'\)"):
                coterie.crawl(source, [typed])


def test_mistakes_are_named_and_nothing_is_stored(db, own, name):
    label = own(nx.path_graph(3))
    write(db, f"CREATE (:{label} {{id: '2'}})")
    before = users_data(db, label)
    for source, options, message in [
        (label[:-1], {}, f"Did you mean '{label}'"),
        (label, {"id_property": "key"}, "id, name"),
        (label, {"relationships": "KNOWZ"}, "Did you mean 'KNOWS'"),
        (label, {"weight": "no such weight"}, "has no property"),
        (label, {"seeds": ["x"]}, "has 'id' = 'x'"),
        (label, {"seeds": ["2"]}, "Several"),
        ("", {"query": f"MATCH (n:{label} {{id: $id}}) SET n.x = 1 RETURN n.id"}, "The query writes"),
        ("", {"query": "MATCH $id"}, "cannot run the query"),
    ]:
        with pytest.raises((InputError, NotFoundError), match=message):
            db.crawl(f"neo4j:{source}", name, **options)
    assert name not in set(db.list().name) and users_data(db, label) == before


def test_another_server_takes_its_password_from_the_environment_alone(db, own, cli, new_name, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    # The test server under a second address stands for another one.
    uri, password = db.address.uri + "/", db.address.password
    source, name, said = f"neo4j:{own(nx.path_graph(4))}", new_name(), []
    monkeypatch.delenv(PASSWORD_VARIABLE, raising=False)
    said.append(cli("crawl", source, "--name", name, "-o", f"uri={uri}", code=1).err)
    assert PASSWORD_VARIABLE in said[0]
    login = uri.replace("//", f"//neo4j:{password}@")
    for words in ([source, "-o", f"uri={login}"], [source, "-o", f"password={password}"], [f"neo4j:{login}"], [login]):
        said.append(cli("crawl", *words, "--name", name, code=2).err)
    monkeypatch.setenv(PASSWORD_VARIABLE, password)
    said.append(cli("crawl", source, "--name", name, "-o", f"uri={uri}", "--max-nodes", 2).err)
    said.append(cli("resume", name, "--max-nodes", 9).err)
    assert cli("write-back", name, "--json").json["written"] == 4
    said += [caplog.text, str(write(db, "MATCH (c:Crawl {name: $name}) RETURN c", name=name))]
    assert not any(password in text for text in said)


def test_write_back_counts_first_and_overwrites_only_when_told(db, own, cli, name):
    label = own(CAVES)
    db.crawl(f"neo4j:{label}", name, seeds=[0], max_nodes=20)
    live = dict(db.partition(name))
    write(db, f"MATCH (n:{label} {{id: 0}}) SET n.community = 'mine'")
    before = users_data(db, label)
    plan = cli("write-back", name, "--dry-run", "--json").json
    assert (plan["matched"], plan["new"], plan["conflicting"], plan["written"]) == (20, 19, 1, 0)
    assert "--overwrite" in cli("write-back", name, code=1).err
    cli("write-back", name, "--property", "id", "--overwrite", code=2)
    assert users_data(db, label) == before
    assert "on 20 " in cli("write-back", name, "--overwrite").out
    assert values(db, label) == {str(node): live.get(str(node)) for node in CAVES}
    assert cli("write-back", name, "--json").json["unchanged"] == 20


def test_write_back_takes_a_files_groups_to_named_nodes(db, own, cli, name):
    label = own(nx.path_graph([0, 33, 99]))
    db.import_graph("example:karate", name)
    cli("labels", name, "--attribute", "club")
    assert "--to neo4j:" in cli("write-back", name, "--partition", "truth", code=2).err
    done = cli("write-back", name, "--partition", "truth", "--to", f"neo4j:{label}", "--names", "--json").json
    assert done["missing"] == 32 and values(db, label) == {"0": "Mr. Hi", "33": "Officer", "99": None}
    db.detect(name)
    db.rename(name, db.partition(name, "leiden")[0], "Mine", "leiden")
    db.write_back(name, "leiden", to=f"neo4j:{label}", names=True, overwrite=True)
    assert values(db, label) == {"0": "Mine", "33": "Officer: around 33", "99": None}


@pytest.mark.slow
def test_no_other_command_touches_the_users_data(db, own, cli, new_name, tmp_path):
    label, name, copy = own(CAVES, index=True), new_name(), new_name()
    # The user's nodes have the very properties, and the relationship types, by which Coterie finds its own.
    write(db, f"MATCH (n:{label}) SET n.crawl = $c, n.state = 'visited', n.partition = 'live', n.number = 0", c=name)
    write(db, f"MATCH (a:{label} {{id: 0}}), (b:{label} {{id: 9}}) CREATE (a)-[:LINKS_TO]->(b)-[:MEMBER_OF]->(a)")
    before = users_data(db, label)
    for words in [
        ("crawl", f"neo4j:{label}", "--name", name, "--seed", 0, "--max-nodes", 10),
        ("resume", name, "--max-nodes", 30),
        ("import", f"neo4j:{label}", "--name", copy),
        *[("labels", name, "--attribute", "name")] * 2,
        ("export", name, tmp_path / "out.gexf"),
        ("write-back", name, "--dry-run"),
        ("detect", name, "--method", "leiden", "--as", "found"),
        ("compare", name, "live", "found"),
        ("communities", name, "found"),
        ("centrality", name, "--measure", "pagerank", "--store"),
        ("similar", name, 0),
        ("identify", name, "--seed", 0),
        ("stats", name),
        ("frontier", name),
        ("show", name),
        ("list",),
        ("db", "migrate"),
    ]:
        cli(*words)
    for migration in migrations.shipped():
        for text in migration.statements:
            write(db, text)
    cli("delete", name, "--yes")
    cli("delete", copy, "--yes")
    assert users_data(db, label) == before and len(before[1]) == 1


def test_py2neo_graphs_are_sources_and_crawls_become_subgraphs(db, own, name):
    py2neo = pytest.importorskip("py2neo")
    theirs = py2neo.Graph(db.address.uri, auth=(db.address.username, db.address.password))
    label, copy = own(CAVES), own(nx.Graph())
    record = db.crawl(theirs, name, seeds=[7], label=label, weight="w")
    assert db.graph(name) == as_graph(CAVES) and db.address.password not in str(record)
    assert write_back(db, name, to=theirs, label=label)["written"] == 60
    subgraph = annotated_graph(db, name).to_py2neo(copy)
    assert isinstance(subgraph, py2neo.Subgraph)
    theirs.create(subgraph)
    theirs.service.connector.close()
    assert Neo4jSource(f"neo4j:{copy}", {"weight": "weight"}, db).whole() == as_graph(CAVES)
    assert values(db, copy) == values(db, label) == dict(db.partition(name))

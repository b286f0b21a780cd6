"""A user's graph in Neo4j comes back whole: its types, its labels, and a partition on each of them."""

import json
import secrets

import pytest

import coterie
from coterie.errors import InputError

TYPED = """
UNWIND range(1, 12) AS i
CREATE (n:LABEL {
  id: i, born: date({year: 1960 + i * 3, month: 2, day: 3}), local: localdatetime('2020-01-01T10:00'),
  seen: datetime({year: 2020, month: 10, day: 20 + i / 2, hour: 2, minute: 30, second: 0,
    nanosecond: 123456789, timezone: 'Europe/Oslo'}),
  sent: datetime('2020-01-01T00:00-03:30'), at: time('10:00+01:00'), wakes: localtime('06:30:00.5'),
  lasts: duration({months: 1, days: -i, seconds: 0.25}), home: point({latitude: 59.9, longitude: i}),
  spot: point({x: 1, y: 2, z: i}), days: [date('2020-01-01'), date('0001-01-01')], tags: ['a;b', 'c']
})
FOREACH (_ IN CASE WHEN i < 7 THEN [1] ELSE [] END | SET n:Doctor)
FOREACH (_ IN CASE WHEN i >= 7 THEN [1] ELSE [] END | SET n:Nurse)
WITH collect(n) AS nodes UNWIND nodes AS a UNWIND nodes AS b
WITH a, b WHERE a.id < b.id AND ((a.id < 7) = (b.id < 7) OR (a.id = 6 AND b.id = 7))
CREATE (a)-[:KNOWS {since: date({year: 2000 + a.id}), n: b.id - a.id}]->(b)
"""
KEYS = ["born", "local", "seen", "sent", "at", "wakes", "lasts", "home", "spot", "days", "tags"]


@pytest.fixture
def label(db):
    made = f"Own{secrets.token_hex(4)}"
    yield made
    db.query("MATCH (n) WHERE any(l IN labels(n) WHERE l STARTS WITH $label) DETACH DELETE n", write=True, label=made)


@pytest.fixture
def typed(db, label):
    db.query(TYPED.replace("LABEL", label), write=True)
    return f"neo4j:{label}"


def differing(db, name, label):
    pairs = f"MATCH (n:CrawlNode {{crawl: $crawl, state: 'visited'}}), (own:{label}) WHERE toString(own.id) = n.id"
    unequal = "[key IN $keys WHERE n[key] IS NULL OR n[key] <> own[key]]"
    rows = db.query(f"{pairs} RETURN {unequal} AS keys", crawl=name, keys=KEYS)
    assert len(rows) == 12
    return {key for keys in rows["keys"] for key in keys}


def test_an_import_and_its_copy_keep_every_type(db, name, label, typed):
    db.import_graph(typed, name)
    db.import_graph(f"crawl:{name}", f"{name}-copy")
    assert differing(db, name, label) == differing(db, f"{name}-copy", label) == set()
    db.delete(f"{name}-copy")


def test_so_does_a_crawl_that_is_rebuilt_from_its_journal(db, cli, name, label, typed):
    db.crawl(typed, name, seeds=[1], max_nodes=4)
    db.resume(name, max_nodes=12)
    db.query("MATCH (n:CrawlNode {crawl: $crawl, id: '2'}) DETACH DELETE n", write=True, crawl=name)
    cli("db", "check", name, "--repair")
    assert differing(db, name, label) == set()


@pytest.mark.parametrize(
    ("where", "count"),
    [
        ("born > date('1970-01-01')", 9),
        ("born > '1970'", 9),
        ("born >= 1990", 3),
        ("seen < datetime('2020-10-20T01:00Z')", 1),
        ("lasts < duration('P20D')", 2),
        ("'Nurse' in labels", 6),
    ],
)
def test_conditions_compare_by_type(db, name, typed, where, count):
    db.import_graph(typed, name)
    assert len(db.annotated_graph(name, where=where)) == count


def test_a_crawl_is_steered_by_a_date(db, name, typed):
    assert db.crawl(typed, name, seeds=[12], where="born > date('1970-01-01')")["visited"] == 9


def test_a_crawl_of_an_earlier_release_goes_on_with_text(db, name, typed):
    parameters = db.crawl(typed, name, seeds=[1], max_nodes=4, types=False)["parameters"] | {"source_options": {}}
    aging = "MATCH (c:Crawl {name: $name}) SET c.version = '0.2.0', c.parameters = $parameters"
    db.query(aging, write=True, name=name, parameters=json.dumps(parameters))
    db.resume(name, max_nodes=12)
    kinds = db.query("MATCH (n:CrawlNode {crawl: $c}) RETURN DISTINCT valueType(n.born) AS t, n.labels AS l", c=name)
    assert kinds.to_dict("records") == [{"t": "STRING NOT NULL", "l": None}]


def test_labels_name_communities_and_written_names_do_not(db, name, typed, label):
    # Among so many attributes, twelve nodes would prove nothing.
    db.query(f"MATCH (n:{label}) REMOVE {', '.join(f'n.{key}' for key in KEYS)}", write=True)
    db.import_graph(typed, name)
    db.detect(name)
    db.rename(name, 0, "Ward one")
    db.write_back(name, property="a_team", names=True)
    db.import_graph(typed, f"{name}-again")
    said = db.describe(f"{name}-again")
    assert "a_team" not in str(said["evidence"].tolist()) and sorted(said["name"]) == ["Doctor", "Nurse"]
    db.delete(f"{name}-again")


def test_relationships_are_chosen_by_their_properties(db, name, typed):
    assert db.import_graph(typed, name, edges_where="since >= date('2007-01-01')")["edges"] == 15
    run = db.crawl(typed, f"{name}-2", seeds=[1], weight="n", min_weight=5)
    assert (run["visited"], run["edges"]) == (2, 1)
    db.delete(f"{name}-2")


def test_dates_that_python_lacks_are_left_out_with_a_warning(db, name, label, caplog):
    db.query(
        f"CREATE (:{label} {{id: 1, born: date({{year: -427}})}})-[:TAUGHT]->(:{label} {{id: 2, born: date()}})",
        write=True,
    )
    db.import_graph(f"neo4j:{label}", name)
    assert list(db.annotated_graph(name).attributes["born"]) == ["2"] and "outside 1 to 9999" in caplog.text
    for returned in ("n.born", "n", "[n.born]"):
        with pytest.raises((InputError, coterie.errors.StoreError), match="toString"):
            db.query(f"MATCH (n:{label}) RETURN {returned}")


@pytest.mark.parametrize("options", [{}, {"two_mode": True}])
def test_a_partition_goes_back_to_each_label(db, name, label, options):
    person, film = f"{label}P", f"{label}F"
    db.query(
        f"""CREATE (a:{person} {{name: 'Ann'}})-[:PLAYED]->(:{film} {{title: 'Ann'}})
        <-[:PLAYED]-(b:{person} {{name: 'Bo'}}), (b)-[:FOLLOWS]->(a)""",
        write=True,
    )
    source = f"neo4j:{person}" if options else f"neo4j:{person},{film}"
    options = options and options | {"id_property": "name", "other_id_property": "title"}
    stored = db.import_graph(source, name, **options)
    assert (stored["visited"], stored["edges"]) == (3, 2 if options else 3)
    db.detect(name)
    assert db.write_back(name, property="circle")["written"] == 3
    assert len(db.query(f"MATCH (n:{person}|{film}) WHERE n.circle IS NOT NULL RETURN n")) == 3


def test_a_node_with_two_of_the_labels_counts_once(db, name, label):
    db.query(f"CREATE (:{label}A:{label}B {{id: 1}})-[:R]->(:{label}B {{id: 2}})", write=True)
    db.import_graph(f"neo4j:{label}A|{label}B", name)
    assert db.annotated_graph(name).edges() == [(f"{label}A:1", f"{label}B:2")]

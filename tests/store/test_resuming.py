"""A crawl's meaning is fixed when it starts, and what was paid for is never stranded."""

import itertools
from functools import partial

import networkx as nx
import pytest

import coterie
from coterie._util.options import accepted
from coterie.answers import Moved, Neighbourhood
from coterie.errors import InputError, StoreError, UsageError
from coterie.services.crawl.fixed_settings import declared
from coterie.services.opening.neo4j_spec import Spec
from coterie.sources import SOURCES, Source
from coterie.sources.function import FunctionSource
from coterie.sources.memory import GraphSource
from coterie.store import batches
from coterie.store.connection import Store
from stored import snapshot, write_edges

NODE = "MATCH (n:CrawlNode {crawl: $c}) WHERE n.state = '%s' WITH n ORDER BY n.id LIMIT 1 "
LINK = "MATCH (a:CrawlNode {crawl: $c})-[r:LINKS_TO]->(b) WITH a, r, b LIMIT 1 "
OWNERS = [GraphSource, FunctionSource, Spec, *map(SOURCES.get, SOURCES.names())]


@pytest.fixture
def arcs(tmp_path):
    return write_edges(tmp_path / "arcs.txt", nx.gnm_random_graph(40, 150, seed=1, directed=True))


class Ring(Source):
    fixed_options, changeable_options = {"step"}, {"delay"}

    def __init__(self, size, *, step: int = 1, delay: float = 0, colour: str = ""):
        super().__init__()
        self.nodes, self.step = int(size), step

    def fetch(self, node, limit=None):
        self.meter.charge()
        if node == "7":
            return Moved(node, "8")
        return Neighbourhood(node, [str((int(node) + step) % self.nodes) for step in (-self.step, self.step)])


@pytest.fixture
def ring(monkeypatch):
    monkeypatch.setitem(SOURCES._entries, "ring", Ring)


@pytest.mark.parametrize("owner", OWNERS, ids=lambda owner: owner.__name__)
def test_each_option_is_declared_fixed_or_changeable(owner):
    fixed, changeable = declared(owner, "fixed"), declared(owner, "changeable")
    assert not fixed & changeable and set(accepted(owner)) <= fixed | changeable


@pytest.mark.parametrize(
    "change", ["direction=in", "weighted=no", "directed=no", "degrees=unknown", "source_column=2", "burn=0.1"]
)
def test_what_shapes_the_data_cannot_change(db, cli, name, arcs, change):
    db.crawl(arcs, name, strategy="forest-fire", directed=True, direction="out", max_nodes=5)
    before = snapshot(db, name)
    assert "shapes a crawl's data" in cli("resume", name, "--max-nodes", 9, "-o", change, code=2).err
    assert snapshot(db, name) == before
    assert cli("resume", name, "--max-nodes", 9, "-o", "direction=out", "-o", "burn=.7", "--json").json["visited"] == 9


def test_each_option_reaches_its_owner(db, cli, name):
    db.crawl("example:lesmis", name, strategy="random-walk", patience=3)
    assert "patience=MORE" in cli("resume", name).out
    assert "Did you mean 'patience'" in cli("resume", name, "-o", "patiense=9", code=2).err
    assert cli("resume", name, "-o", "patience=100000", "--json").json["visited"] == 77
    with pytest.raises(UsageError, match="'random_seed' shapes"):
        db.resume(name, random_seed=5)


def test_a_file_of_options_and_the_service_are_part_of_the_meaning(db, name, ring, tmp_path, caplog):
    config = tmp_path / "rules.toml"
    config.write_text("delay = 1")
    db.crawl("ring:20", name, ["0"], config=config, max_nodes=3)
    config.write_text("delay = 2\nstep = 2")
    with pytest.raises(UsageError, match="'step' shapes"):
        db.resume(name)
    config.write_text("delay = 2\nstep = 1")
    with pytest.raises(UsageError, match="began on ring:20"):
        db.resume(name, source="ring:30")
    assert db.resume(name, colour="red", max_nodes=4)["visited"] == 4 and "assumed not to" in caplog.text


def test_an_import_takes_no_option(db, cli, name):
    db.import_graph("example:karate", name)
    for words in (["--max-nodes", 5], ["-o", "weighted=no"], ["--seed", "0"], ["--retry-unavailable"]):
        assert "is an import" in cli("resume", name, *words, code=2).err
    assert "34 nodes" in cli("resume", name).out


def test_each_crawl_of_a_source_object_has_its_own_budget():
    source = Ring(50)
    assert [len(coterie.crawl(source, ["20"], budget=5).order) for _ in range(2)] == [5, 5]


def test_damage_of_every_kind_is_repaired_without_the_source(db, cli, new_name, arcs):
    name, whole = new_name(), new_name()
    for each in (name, whole):
        db.crawl(arcs, each, ["1"], directed=True, exclude=["2"], max_nodes=15)
        db.detect(each)
    expected, text = snapshot(db, whole), arcs.read_text()
    arcs.unlink()
    for damage in (
        NODE % "frontier" + "DETACH DELETE n",
        NODE % "visited" + "SET n.visit_order = 3, n.community = 99, n.state = 'unavailable', n.reason = 'x'",
        NODE % "visited" + "CREATE (n)-[:LINKS_TO]->(n), (n)<-[:LINKS_TO]-(:CrawlNode {crawl: $c, id: 'stray'})",
        LINK + "CREATE (a)-[:LINKS_TO {weight: 1.0}]->(b)",
        LINK + "SET r.weight = 7",
        "MATCH (c:CrawlCommunity {crawl: $c, partition: 'live'}) DETACH DELETE c",
    ):
        db.query(damage, write=True, c=name)
    assert "--repair" in cli("db", "check", name, code=1).err
    assert "checks hold" in cli("db", "check", name, "--repair").out
    assert snapshot(db, name) == expected
    arcs.write_text(text)
    assert db.resume(name, max_nodes=99)["requests"] == db.resume(whole, max_nodes=99)["requests"]
    assert snapshot(db, name) == snapshot(db, whole)


@pytest.mark.parametrize("anonymize", [False, True])
def test_resume_points_to_the_repair_which_keeps_merged_nodes_merged(db, cli, name, ring, anonymize):
    db.crawl("ring:20", name, ["5"], max_nodes=9, anonymize=anonymize)
    before = snapshot(db, name)
    db.query("MATCH (n:CrawlNode {crawl: $c}) DETACH DELETE n", write=True, c=name)
    said = cli("resume", name, "--max-nodes", 99, code=1).err
    assert f"coterie db check {name} --repair" in said and "Go on with" not in said
    assert not db.check(name, repair=True).faults.any() and snapshot(db, name) == before
    assert db.resume(name, max_nodes=99)["requests"] == 20


def test_an_import_is_repaired_from_its_file_and_a_lost_journal_changes_nothing(db, new_name, arcs):
    imported, crawled = new_name(), new_name()
    db.import_graph(arcs, imported)
    before = snapshot(db, imported)
    db.query(NODE % "visited" + "DETACH DELETE n", write=True, c=imported)
    assert not db.check(imported, repair=True).faults.any() and snapshot(db, imported) == before
    db.crawl(arcs, crawled)
    before = snapshot(db, crawled)
    db.query("MATCH (b:CrawlBatch {crawl: $c}) DELETE b", write=True, c=crawled)
    with pytest.raises(InputError, match="nothing was changed"):
        db.check(crawled, repair=True)
    assert snapshot(db, crawled) == before


@pytest.mark.parametrize("verb", ["crawl", "import_graph"])
@pytest.mark.slow
def test_a_batch_in_parts_survives_a_cut_between_them(db, new_name, arcs, monkeypatch, verb):
    whole, store = new_name(), getattr(db, verb)
    store(arcs, whole)
    monkeypatch.setattr(batches, "MOST_ENTITIES", 10)
    monkeypatch.setattr(batches, "PART", 25)
    apply = batches.BatchWriter._apply
    for cut in (1, 3, None):

        def failing(self, batch, part, *rest, cut=cut):
            if part == cut:
                raise StoreError("The server went away.")
            apply(self, batch, part, *rest)

        name = new_name()
        with monkeypatch.context() as patch:
            patch.setattr(batches.BatchWriter, "_apply", failing)
            if cut:
                with pytest.raises(StoreError, match="went away"):
                    store(arcs, name)
                assert "no batch is half written" in db.check(name).query("faults > 0").check.tolist()
            else:
                store(arcs, name)
        db.resume(name)
        assert snapshot(db, name) == snapshot(db, whole) and not db.check(name).faults.any()


def test_all_components_takes_the_nodes_that_an_exclusion_cut_off(db, name):
    graph = nx.path_graph(6)
    db.crawl(graph, name, [0], max_nodes=3)
    db.resume(name, source=graph, max_nodes=5, exclude=[2], all_components=True)
    assert db.resume(name, source=graph, max_nodes=99)["visited"] == 6
    assert not db.check(name, repair=True).faults.any()


class Killed(BaseException):
    pass


def killed_after(commits, monkeypatch, work):
    """Run `work` as a process that dies after so many commits, and say whether it did."""
    transact, count = Store.transact, itertools.count()

    def dying(self, work, *, write=True):
        if write and next(count) >= commits:
            raise Killed
        return transact(self, work, write=write)

    with monkeypatch.context() as patch:
        patch.setattr(Store, "transact", dying)
        try:
            work()
        except Killed:
            return True
    return False


@pytest.mark.parametrize("in_parts", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_resume_stores_its_limits_and_its_steering_together_or_not_at_all(db, new_name, arcs, monkeypatch, in_parts):
    steering = {"seeds": ["39"], "exclude": ["7"], "max_depth": 3, "budget": 25}

    def begun():
        name = new_name()
        assert db.crawl(arcs, name, ["0"], strategy="bfs", max_depth=1)["stop_reason"] == "max_depth"
        return name

    def result(name):
        return snapshot(db, name) | {key: db.show(name)[key] for key in ("steering", "parameters")}

    whole = begun()
    db.resume(whole, **steering)
    if in_parts:
        monkeypatch.setattr(batches, "MOST_ENTITIES", 0)
    outcomes = []
    while outcomes.count("steered") < 2:
        name = begun()
        assert killed_after(len(outcomes), monkeypatch, partial(db.resume, name, **steering))
        steered = db.show(name)["parameters"]["max_depth"] == 3
        outcomes.append("steered" if steered else "as it was")
        db.resume(name, **{} if steered else steering)
        assert result(name) == result(whole)
    assert outcomes[:2] == ["as it was", "as it was"]

"""Nothing real may be stored, logged or said, and the key's holder can still resume."""

import logging
import re
import traceback
import zlib

import networkx as nx
import pytest

import coterie
from coterie.errors import CoterieError, InputError, UsageError
from coterie.sources.keys import load_key
from sources.imitations import REMOTE, crawl, known_graph, login
from stored import snapshot, write_edges

GRAPH = known_graph()
TELLING = r"person\d+x|[:_]key\d|127\.0\.0\.1|\.example|tests@|spec\.toml"


def everything_stored(db, name):
    """All properties of all the crawl's nodes and edges as one text, with the journal unpacked."""
    cypher = (
        "MATCH (n) WHERE n.crawl = $c OR (n:Crawl AND n.name = $c) "
        "RETURN properties(n) AS node, [(n)-[r]->() | properties(r)] AS edges"
    )
    rows = db.query(cypher, c=name).to_dict("records")
    journal = [zlib.decompress(bytes(row["node"].pop("answers"))) for row in rows if "answers" in row["node"]]
    assert journal
    return f"{rows} {journal}"


@pytest.mark.parametrize("kind", REMOTE)
def test_no_real_id_is_stored_or_logged_across_a_pause(db, name, service, kind, caplog):
    source = service(kind)
    for server in source.servers:
        server.fail_after(7, (503, f"{login(3)} is not available"))
    with caplog.at_level(logging.INFO, "neo4j"), caplog.at_level(logging.DEBUG):
        paused = db.crawl(source.source, name, [source.seed], anonymize=True, retries=0, **source.options)
        for server in source.servers:
            server.mend()
        reason = "waiting" if len(source.servers) > 1 else "outage"
        assert (paused["stop_reason"], db.resume(name)["stop_reason"]) == (reason, "exhausted")
    text, key = f"{everything_stored(db, name)} {paused} {caplog.text}", load_key()
    assert not re.search(TELLING, text)
    assert not [node for node in GRAPH if re.search(rf"""['"]{re.escape(source.id(node))}['"]""", text)]
    assert set(db.graph(name).edges()) == {(key.hide(source.id(a)), key.hide(source.id(b))) for a, b in GRAPH.edges}
    assert db.show(name)["parameters"]["seeds"] == [key.hide(source.id(0))]


def test_a_file_resumes_only_with_its_key(db, name, cli, tmp_path, monkeypatch):
    graph = nx.relabel_nodes(nx.disjoint_union(nx.karate_club_graph(), nx.path_graph(3)), login)
    file = write_edges(tmp_path / f"friends-of-{login(0)}.txt", graph)
    said = cli("crawl", file, "--name", name, "-o", "anonymize=true", "--budget", 0, "--all-components")
    with monkeypatch.context() as patch:
        patch.setenv("COTERIE_KEY", "somebody else's long key")
        assert "another key" in cli("resume", name, code=1).err
    with pytest.raises(UsageError, match="cannot change"):
        db.resume(name, anonymize=False)
    record = db.resume(name, budget=100)
    assert (record["visited"], record["edges"], record["source"]) == (37, 80, "file")
    assert not re.search(TELLING, f"{everything_stored(db, name)} {said}".replace(db.address.uri, "the server"))


def test_targets_are_hidden_like_seeds(db, name, service):
    source = service("bluesky")
    targets = [login(node) for node in (0, 1, 7, 8)]
    db.crawl("bluesky", name, targets=targets, clusters=2, budget=12, anonymize=True, **source.options)
    assert db.resume(name, budget=40)["visited"] > 4
    assert not re.search(TELLING, everything_stored(db, name))


def test_ids_that_a_strategy_draws_are_hidden_and_cannot_be_drawn_again(db, name):
    options = {"strategy": "uniform", "id_range": "0:49"}
    db.crawl("example:karate", name, max_nodes=5, anonymize=True, **options)
    assert db.resume(name, max_nodes=99)["unavailable"] == {"not found": 16}
    key, stored = load_key(), snapshot(db, name)["nodes"]
    assert set(stored) == {key.hide(str(node)) for node in range(50)}
    order = coterie.crawl("example:karate", anonymize=True, **options).order
    assert [stored[node]["visit_order"] for node in order] == list(range(34))
    assert order != [key.hide(node) for node in coterie.crawl("example:karate", **options).order]


def test_a_faulty_file_is_not_quoted(tmp_path):
    file = tmp_path / f"{login(0)}.gml"
    file.write_text(f'graph [ node [ id 1 ] edge [ source "{login(1)}"')
    with pytest.raises(InputError, match="without --anonymize") as faulty:
        coterie.crawl(file, anonymize=True)
    assert not re.search(TELLING, str(faulty.value))


def test_errors_name_no_one(db, name, service):
    source = service("bluesky")
    with pytest.raises(CoterieError, match="Seed number 2") as unknown:
        crawl(source, seeds=[source.seed, login(98)], anonymize=True)
    source.servers[0].fail_after(1, (400, {"message": f"{login(0)} broke it"}))
    with pytest.raises(CoterieError, match="HTTP 400") as refused:
        db.crawl("bluesky", name, [source.seed], anonymize=True, **source.options)
    shown = [traceback.format_exception(error.value) for error in (unknown, refused)]
    assert not re.search(TELLING, f"{shown} {everything_stored(db, name)}")


def test_ids_have_128_bits_and_depend_on_the_key(monkeypatch):
    def ids():
        return set(coterie.crawl("example:karate", anonymize=True).order)

    first = ids()
    assert first == ids()
    assert len(first) == 34 and all(re.fullmatch("[0-9a-f]{32}", node) for node in first)
    monkeypatch.setenv("COTERIE_KEY", "somebody else's long key")
    assert not first & ids()


def test_a_private_key_file_is_made_once(tmp_path, monkeypatch):
    monkeypatch.delenv("COTERIE_KEY")
    monkeypatch.setenv("COTERIE_HOME", str(tmp_path))
    with pytest.raises(InputError, match="COTERIE_KEY"):
        load_key(create=False)
    assert load_key().hide("ann") == load_key().hide("ann")
    assert (tmp_path / "anonymize.key").stat().st_mode & 0o777 == 0o600
    monkeypatch.setenv("COTERIE_KEY", "short")
    with pytest.raises(InputError, match="could be guessed"):
        load_key()

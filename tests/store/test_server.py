"""The life of a built-in server, in a home of its own. A start is slow, so each test covers several faults."""

import datetime
import json
import os
import socket
import stat

import networkx as nx
import psutil
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

import coterie
from coterie.errors import StoreError
from coterie.local_neo4j import settings
from stored import own_server, snapshot, start, wait_for, write_edges

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with own_server(tmp_path_factory.mktemp("a home with spaces")) as own:
        yield own


def test_two_first_commands_get_one_private_server_despite_a_stale_pid_and_a_taken_port(server, cli):
    assert cli("db", "status", "--json").json["running"] is False
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        taken = squatter.getsockname()[1]
        (server.home / "server.json").write_text(json.dumps({"pid": os.getpid(), "port": taken, "ready": True}))
        commands = [start("db", "start", "--json") for _ in range(2)]
        said = [command.communicate() for command in commands]
    assert [command.returncode for command in commands] == [0, 0], said
    first, second = (json.loads(out) for out, _ in said)
    assert first == second and first["running"] and not first["uri"].endswith(f":{taken}")
    assert stat.S_IMODE(os.stat(first["password_file"]).st_mode) == 0o600
    process = psutil.Process(first["pid"])
    listening = [each.laddr.ip for each in process.net_connections() if each.status == "LISTEN"]
    assert [ip.removeprefix("::ffff:") for ip in listening] == ["127.0.0.1"]
    assert server.password not in " ".join(process.cmdline())
    with coterie.connect() as db:
        assert db.query("SHOW SETTINGS 'dbms.usage_report.enabled' YIELD value").value.tolist() == ["false"]


def test_a_database_that_can_only_be_read_is_queried_without_the_schema(tmp_path, monkeypatch, cli):
    usual = settings.configuration
    with own_server(tmp_path) as own:
        own.start()
        own.stop()
        monkeypatch.setattr(settings, "configuration", lambda port: usual(port) + "server.databases.read_only=neo4j\n")
        answer = cli("query", "MATCH (n) RETURN count(n) AS nodes", "--json")
    assert "can only be read" in answer.err and '"nodes": 0' in answer.out


def test_a_crawl_survives_the_death_of_neo4j(server, tmp_path):
    file = write_edges(tmp_path / "net.txt", nx.powerlaw_cluster_graph(6000, 3, 0.7, seed=0))
    with coterie.connect() as db:
        crawl = start("crawl", file, "--name", "cut")
        wait_for(lambda: db.show("cut")["visited"])
        psutil.Process(server.pid()).kill()
    _, err = crawl.communicate()
    assert (crawl.returncode, "coterie resume cut" in err, "Traceback" in err) == (1, True, False)
    with coterie.connect() as db:
        assert db.show("cut")["status"] == "interrupted"
        db.resume("cut")
        db.crawl(file, "whole")
        assert snapshot(db, "cut") == snapshot(db, "whole")


def test_dump_and_load_round_trip_and_a_broken_dump_changes_nothing(server, cli, tmp_path):
    with coterie.connect() as db:
        db.crawl("example:karate", "kept", max_nodes=20)
        before = snapshot(db, "kept")
    cli("db", "dump", tmp_path / "all.dump")
    cli("delete", "kept", "--yes")
    cli("crawl", "example:karate", "--name", "later")
    assert "--overwrite" in cli("db", "load", tmp_path / "all.dump", code=1).err
    (tmp_path / "half.dump").write_bytes((tmp_path / "all.dump").read_bytes()[:5000])
    assert "nothing was changed" in cli("db", "load", tmp_path / "half.dump", "--overwrite", code=1).err
    assert cli("show", "later", "--json").json["visited"] == 34
    assert "later" not in cli("db", "load", tmp_path / "all.dump", "--overwrite", "--json").json["crawls"]
    with coterie.connect() as db:
        assert snapshot(db, "kept") == before
        assert db.resume("kept", max_nodes=99)["visited"] == 34


def test_a_server_named_in_the_environment_is_used_with_tls_and_routing(server, cli, tmp_path, monkeypatch):
    write_certificate(tmp_path)
    tls = "server.bolt.tls_level=REQUIRED\ndbms.ssl.policy.bolt.enabled=true\ndbms.ssl.policy.bolt.client_auth=NONE\n"
    plain = settings.configuration
    monkeypatch.setattr(
        settings, "configuration", lambda port: f"{plain(port)}{tls}dbms.ssl.policy.bolt.base_directory={tmp_path}\n"
    )
    server.stop()
    server.start()
    uri = server.uri.replace("bolt://", "neo4j+ssc://")
    monkeypatch.setenv("NEO4J_URI", uri)
    monkeypatch.setenv("NEO4J_PASSWORD", server.password)
    done = cli("crawl", "example:karate", "--name", "secure", "--json")
    assert (done.json["visited"], uri in done.err) == (34, True)
    assert "NEO4J_URI" in cli("db", "stop", code=2).err
    with pytest.raises(StoreError, match="certificate that Python does not trust"):
        coterie.connect(uri.replace("+ssc", "+s"))
    monkeypatch.delenv("NEO4J_URI")
    assert cli("db", "stop", "--json").json == {"stopped": True}
    assert server.pid() is None


def write_certificate(folder):
    key, now = rsa.generate_private_key(65537, 2048), datetime.datetime.now(datetime.UTC)
    subject = x509.Name.from_rfc4514_string("CN=localhost")
    builder = x509.CertificateBuilder(subject, subject, key.public_key(), 1, now, now + datetime.timedelta(days=1))
    pem = serialization.Encoding.PEM
    (folder / "public.crt").write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem))
    (folder / "private.key").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )

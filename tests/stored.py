"""Read back all that a crawl stored, and run the command line as a process of its own."""

import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from coterie.errors import NotFoundError
from coterie.local_neo4j.server import LocalServer


def snapshot(db, name):
    """Everything stored for a crawl that must not depend on timing, batching or its name."""

    def rows(cypher):
        # One row that holds them all is read several times sooner.
        match, columns = cypher.split(" RETURN ")
        return sorted(db.query(f"{match} RETURN collect([{columns}]) AS rows", c=name).rows[0], key=str)

    record = db.show(name)
    return {
        "nodes": {
            node["id"]: {key: value for key, value in node.items() if key not in ("crawl", "visited_at", "fetched_at")}
            for (node,) in rows("MATCH (n:CrawlNode {crawl: $c}) RETURN n")
        },
        "edges": rows("MATCH (a:CrawlNode {crawl: $c})-[r:LINKS_TO]->(b) RETURN a.id, b.id, r.weight"),
        "members": rows("MATCH (n:CrawlNode {crawl: $c})-[:MEMBER_OF]->(m) RETURN n.id, m.partition, m.number"),
        "communities": rows("MATCH (m:CrawlCommunity {crawl: $c}) RETURN m.partition, m.number, m.size, m.complete"),
        "totals": {
            key: record[key] for key in ("status", "stop_reason", "visited", "frontier", "edges", "communities")
        },
    }


@contextmanager
def own_server(home):
    """Make commands use a built-in server in `home`, which a test may kill."""
    server = LocalServer(home)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COTERIE_HOME", str(server.home))
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")  # starts sooner
        patch.delenv("NEO4J_URI", raising=False)
        yield server
    server.stop()


def start(*words, **options):
    """Start `coterie` with the given words."""
    command = [sys.executable, "-m", "coterie_cli", *map(str, words)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def wait_for(condition, seconds=240):
    """Return the first true value of `condition()`. A crawl that is not there yet counts as false."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if value := condition():
                return value
        except NotFoundError:
            pass
        time.sleep(0.02)
    raise TimeoutError("the condition never held")


def write_edges(path, graph):
    """Write a networkx graph as a plain edge list."""
    path.write_text("".join(f"{a} {b}\n" for a, b in graph.edges))
    return path

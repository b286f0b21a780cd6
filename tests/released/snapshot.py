"""Write a small database of this version as Cypher: `python snapshot.py > VERSION.cypher`.

A released file is never edited. Its crawls' names start with `$prefix`, so that it loads beside other data.
"""

import base64
import json
import os
import secrets
import tempfile
from pathlib import Path

import networkx as nx

import coterie

CRAWLS = {
    "paused": {"source": "example:karate", "seeds": ["0"], "max_nodes": 20},
    "focus": {
        "source": "example:lesmis",
        "seeds": ["Myriel"],
        "strategy": "focus",
        "degrees": "batched",
        "max_nodes": 14,
    },
    "sampled": {"source": "example:karate", "strategy": "uniform", "id_range": "0:49", "budget": 8},
    "steered": {"source": "example:karate", "seeds": ["0"], "max_nodes": 6, "exclude": ["4"], "where": "degree > 1"},
    "reviewed": {"source": "example:karate", "seeds": ["16"], "strategy": "focus", "max_nodes": 24},
    "anonymised": {"source": "example:florentine", "seeds": ["Medici"], "max_nodes": 6, "anonymize": True},
}
KEY = "a key that everyone may know"
MR_HI = {str(node) for node, club in nx.karate_club_graph().nodes(data="club") if club == "Mr. Hi"}


def follows():
    """Return a directed graph. Its attribute has a name that Coterie took for itself after 0.2.0."""
    graph = nx.DiGraph((node, (node * step + 1) % 17) for node in range(17) for step in (1, 2, 3)[: 1 + node % 3])
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    nx.set_node_attributes(graph, "the source's own", "reverse_degree")
    return graph


def literal(value):
    if isinstance(value, bytes | bytearray):
        return f"$bytes[{json.dumps(base64.b64encode(value).decode())}]"
    return f"datetime('{value.isoformat()}')" if hasattr(value, "isoformat") else json.dumps(value)


def properties(values, run):
    def shown(key, value):
        own = key in ("crawl", "name", "refreshed_from") and str(value).startswith(run)
        return f"$prefix + {literal(value.removeprefix(run))}" if own else literal(value)

    # The writer's token names a process and its machine, and means nothing once the crawl has stopped.
    return "{" + ", ".join(f"{key}: {shown(key, values[key])}" for key in sorted(values) if key != "writer") + "}"


def fill(db, run):
    """Store a little of everything that a user can."""
    for name, settings in CRAWLS.items():
        db.crawl(name=run + name, **settings)
    db.crawl(follows(), run + "follows", [0], direction="out", max_nodes=7)
    db.import_graph("example:florentine", run + "imported")
    db.detect(run + "imported", "bkn", k=2)
    db.detect(run + "imported", "bibliometric")
    db.labels(run + "paused", attribute="club")
    db.resume(run + "steered", seeds=["33"], exclude=["1"], max_nodes=12)
    db.rename(run + "steered", db.partition(run + "steered", "live")["0"], "The first circle")
    db.refresh(run + "steered", run + "refreshed")
    db.review(run + "reviewed", MR_HI.__contains__, questions=4, save_as="mine")
    db.review(run + "imported", lambda node: node < "P", seeds=["Medici"], questions=3)
    db.rename(run + "imported", 0, "The bankers", "bkn")
    db.communities(run + "imported", "bkn")
    db.centrality(run + "imported", ["pagerank"], save=True)
    with tempfile.TemporaryDirectory() as folder:
        db.draw(run + "steered", Path(folder, "map.svg"))


def main():
    run = secrets.token_hex(4)
    os.environ["COTERIE_KEY"] = KEY
    with coterie.connect() as db:
        fill(db, run)
        ours = "MATCH (n) WHERE coalesce(n.crawl, n.name) STARTS WITH $run"
        nodes = db.query(f"{ours} RETURN elementId(n), labels(n)[0], properties(n)", run=run).to_numpy()
        edges = db.query(
            f"{ours} MATCH (n)-[r]->(m) RETURN elementId(n), type(r), properties(r), elementId(m)", run=run
        )
        for name in (*CRAWLS, "follows", "imported", "refreshed"):
            db.delete(run + name)
    number = {row[0]: at for at, row in enumerate(nodes)}
    lines = [f"(n{number[key]}:{label} {properties(values, run)})" for key, label, values in nodes]
    lines += [
        f"(n{number[a]})-[:{kind} {properties(values, run)}]->(n{number[b]})" for a, kind, values, b in edges.to_numpy()
    ]
    print(f"// Written by Coterie {coterie.__version__}. $bytes maps Base64 text to bytes, which have no literal.")
    print("CREATE\n" + ",\n".join(lines))


if __name__ == "__main__":
    main()

"""Write a small database of this version as Cypher: `python snapshot.py > VERSION.cypher`.

A released file is never edited. Its crawls' names start with `$prefix`, so that it loads beside other data.
"""

import base64
import json
import secrets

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
}


def literal(value):
    if isinstance(value, bytes | bytearray):
        return f"$bytes[{json.dumps(base64.b64encode(value).decode())}]"
    return f"datetime('{value.isoformat()}')" if hasattr(value, "isoformat") else json.dumps(value)


def properties(values, run):
    def shown(key, value):
        own = key in ("crawl", "name") and str(value).startswith(run)
        return f"$prefix + {literal(value.removeprefix(run))}" if own else literal(value)

    # The writer's token names a process and its machine, and means nothing once the crawl has stopped.
    return "{" + ", ".join(f"{key}: {shown(key, values[key])}" for key in sorted(values) if key != "writer") + "}"


def main():
    run = secrets.token_hex(4)
    with coterie.connect() as db:
        for name, settings in CRAWLS.items():
            db.crawl(name=run + name, **settings)
        db.import_graph("example:florentine", run + "imported")
        db.detect(run + "imported", "bkn", k=2)
        db.detect(run + "imported", "bibliometric")
        db.labels(run + "paused", attribute="club")
        ours = "MATCH (n) WHERE coalesce(n.crawl, n.name) STARTS WITH $run"
        nodes = db.query(f"{ours} RETURN elementId(n), labels(n)[0], properties(n)", run=run).to_numpy()
        edges = db.query(
            f"{ours} MATCH (n)-[r]->(m) RETURN elementId(n), type(r), properties(r), elementId(m)", run=run
        )
        for name in (*CRAWLS, "imported"):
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

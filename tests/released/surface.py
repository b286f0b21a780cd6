"""Describe what programs can rely on in this version: `python surface.py > VERSION.json`.

A released file is never edited. `test_surface.py` holds every later version to it.
"""

import contextlib
import inspect
import io
import json
import os
import re
import secrets
import shlex
import tempfile
from importlib import import_module
from pathlib import Path

import coterie
from coterie_cli.main import main as run_command
from coterie_cli.reference import commands

REGISTRIES = (
    "coterie.sources.SOURCES",
    "coterie.strategies.STRATEGIES",
    "coterie.analysis.detectors.DETECTORS",
    "coterie.formats.FORMATS",
    "coterie.lab.generators.MODELS",
)
# The manual names these in a sentence or a table, away from their modules.
NAMED_IN_PROSE = (
    *("coterie.analysis.quality.community_quality", "coterie.analysis.quality.partition_quality"),
    *("coterie.analysis.measures.modularity", "coterie.analysis.measures.p_in"),
    *("coterie.analysis.bibliometric.similar", "coterie.analysis.bibliometric.edge_similarities"),
    *("coterie.answers.Unavailable", "coterie.answers.Moved", "coterie.sources.meter.CrawlPaused"),
    *("coterie.strategies.Strategy", "coterie.formats.Document"),
)
# In this order, with N for a crawl's name and the working folder empty. Starting and stopping the server are left out.
CALLS = (
    "demo --name N-demo",
    "crawl example:lesmis --name N --seed Valjean --max-nodes 30",
    "resume N --max-nodes 99",
    "crawl example:karate --name N-sample --strategy uniform -o id_range=0:49 --budget 8",
    "import example:karate --name N-club",
    "labels N-club --attribute club",
    "detect N-club --method walktrap -k 2 --as halves",
    "list",
    "show N",
    "frontier N-sample",
    "watch N",
    "communities N-club halves",
    "compare N-club halves truth",
    "compare N-club halves truth --matches",
    "compare N-club halves truth --matrix nmi",
    "similar N Valjean",
    "similar N --store",
    "centrality N",
    "centrality N --edges",
    "identify N-club --seed 16",
    "identify example:karate --lazy --seed 16",
    "stats N",
    "evolution N-demo N-club",
    "export N out.graphml",
    "report N --output out.md",
    "query 'RETURN 1 AS one'",
    "query 'CREATE (:`N` {id: \"16\"})' --write",
    "write-back N-club --partition halves --to neo4j:N --dry-run",
    "query 'MATCH (n:`N`) DELETE n' --write",
    "query --list",
    "query hubs --param crawl=N",
    "query hubs --show",
    "generate girvan-newman --output net.csv",
    "experiment crawlers example:karate --strategy mfc --runs 1 --workers 1",
    "experiment detectors girvan-newman --method leiden --values 4 --runs 1 --workers 1",
    "describe N",
    "rename N 0 Barricade",
    "draw N --output map.svg",
    "refresh N --name N-later",
    "diff N N-later",
    "review N --questions 0",
    "estimate example:lesmis --seed Valjean --budget 50",
    "inspect net.csv",
    "db check N",
    "db migrate",
    "delete N-later --yes",
    "delete N-demo --yes",
    "delete N-sample --yes",
    "delete N-club --yes",
    "delete N --yes",
)


def find(path):
    """Return what a dotted path names, importing as much of it as is a module."""
    try:
        return import_module(path)
    except ModuleNotFoundError:
        home, _, name = path.rpartition(".")
        return getattr(find(home), name)


def arguments(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else re.sub(" at 0x.*", ">", repr(each.default))]
        for each in inspect.signature(function).parameters.values()
    ]


def shape(value):
    """Return a function's arguments, or those of a class and of each of its members, inherited ones included."""
    if inspect.isfunction(value) or inspect.ismethod(value):
        return {"arguments": arguments(value)}
    if not inspect.isclass(value):
        return {}
    members = {}
    for name in sorted({*dir(value), *(name for kind in value.__mro__ for name in inspect.get_annotations(kind))}):
        member = getattr(value, name, None)
        if not name.startswith("_") or (name.startswith("__") and inspect.isfunction(member)):
            members[name] = shape(member) if inspect.isroutine(member) else {}
            if inspect.isfunction(inspect.getattr_static(value, name, None)):
                del members[name]["arguments"][0]
    return {"members": members}


def flags():
    return {
        path: {
            word: {"required": each.required, "multiple": each.multiple or each.nargs < 0, "default": each.default}
            for place, each in enumerate(command.params)
            for word in ([*each.opts, *each.secondary_opts] if each.param_type_name == "option" else [f"#{place}"])
        }
        for path, command in commands()
    }


def keys(value, path=""):
    if isinstance(value, list):
        return {f"{path}[]"}.union(*(keys(item, f"{path}[]") for item in value))
    if isinstance(value, dict):
        named = {key: item for key, item in value.items() if key.isidentifier()}
        return {f"{path}.{key}" for key in named}.union(*(keys(item, f"{path}.{key}") for key, item in named.items()))
    return set()


def json_keys(calls, name):
    found = {}
    for call in calls:
        with contextlib.redirect_stdout(io.StringIO()) as out:
            try:
                run_command([*shlex.split(re.sub(r"\bN\b", name, call)), "--json"])
            except SystemExit as ended:
                assert not ended.code, call
        found[call] = sorted(keys(json.loads(out.getvalue())))
    return found


def documented_paths(pages):
    text = "\n".join(page.read_text() for page in pages)
    paths = set(re.findall(r"\bcoterie(?:\.\w+)+", text)) - {find(path)._group for path in REGISTRIES}
    paths |= {f"coterie.{path}" for path in re.findall(r"`((?:analysis|sources)(?:\.\w+)+)`", text)}
    for home, names in re.findall(r"(?m)^from (coterie\S*) import (.+)", text):
        paths |= {f"{home}.{name}" for name in names.split(", ")}
    return paths


def main():
    root = Path(coterie.__file__).resolve().parents[2]
    paths = documented_paths([root / "README.md", *(root / "docs").rglob("*.md")])
    paths |= {*NAMED_IN_PROSE, *(f"coterie.{name}" for name in coterie.__all__)}
    os.chdir(tempfile.mkdtemp())
    surface = {
        "python": {path: shape(find(path)) for path in sorted(paths)},
        "registries": {path: {"group": find(path)._group, "names": find(path).names()} for path in REGISTRIES},
        "commands": flags(),
        "json": json_keys([*CALLS, "db status"], f"s{secrets.token_hex(4)}"),
        "extensions": re.findall(r"(?s)```python\n(.*?)```", (root / "docs" / "extending.md").read_text()),
    }
    parts = (
        f'"{part}": '
        + (
            "{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()) + "\n}"
            if isinstance(entries, dict)
            else json.dumps(entries, indent=0)
        )
        for part, entries in surface.items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")


if __name__ == "__main__":
    main()

"""A program written against a release keeps working."""

import json
from pathlib import Path

import networkx as nx
import pytest

import coterie
from released import surface

RELEASES = {file.stem: json.loads(file.read_text()) for file in sorted(Path(__file__).parent.glob("*.json"))}
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


@pytest.fixture(params=RELEASES)
def released(request):
    return RELEASES[request.param]


def broken_calls(old, new):
    """Yield each way in which a call that fitted the arguments `old` may not fit `new`, or may mean something else."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR"):
            if kind not in [each[1] for each in new]:
                yield f"*{name} is gone"
        elif name not in now or (kind in BY_NAME and now[name][1] not in BY_NAME):
            yield f"{name} is gone"
        elif kind in POSITIONAL and (now[name][0] != place or now[name][1] not in POSITIONAL):
            yield f"{name} has moved"
        elif default not in (None, now[name][2]):
            yield f"{name} has another default"
    for name, kind, default in new:
        if default is None and not kind.startswith("VAR") and name not in [each[0] for each in old]:
            yield f"{name} is new and required"


def breaks(old, new, path):
    for problem in broken_calls(old.get("arguments", []), new.get("arguments", [])) if "arguments" in old else ():
        yield f"{path}: {problem}"
    for name, member in old.get("members", {}).items():
        if name in new["members"]:
            yield from breaks(member, new["members"][name], f"{path}.{name}")
        else:
            yield f"{path}.{name} is gone"


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        (lambda a, b=1, c=2, *, d=3, **rest: None, []),
        (lambda a, c=2, b=1, **rest: None, ["b has moved"]),
        (lambda a, b=2, **rest: None, ["b has another default"]),
        (lambda z, b=1: None, ["a is gone", "*rest is gone", "z is new and required"]),
    ],
)
def test_the_guard_tells_a_break_from_an_addition(later, expected):
    assert list(broken_calls(surface.arguments(lambda a, b=1, **rest: None), surface.arguments(later))) == expected


def test_every_import_path_keeps_its_members_and_arguments(released):
    found = [breaks(old, surface.shape(surface.find(path)), path) for path, old in released["python"].items()]
    assert [problem for problems in found for problem in problems] == []


def test_every_command_keeps_its_flags(released):
    now = surface.flags()
    for command, old in released["commands"].items():
        for word, before in old.items():
            after = now[command][word]
            assert after["multiple"] >= before["multiple"], (command, word)
            assert before["required"] or (after["required"], after["default"]) == (False, before["default"]), word
        assert [word for word, new in now[command].items() if new["required"] and word not in old] == [], command


@pytest.mark.slow
def test_every_command_keeps_its_json_keys(released, db, name, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    built_in = not (request.config.getoption("--docker") or request.config.getoption("--neo4j"))
    now = surface.json_keys([call for call in released["json"] if built_in or call != "db status"], name)
    assert {call: lost for call in now if (lost := set(released["json"][call]) - set(now[call]))} == {}


def test_every_registry_keeps_its_names_and_finds_an_installed_package(released, tmp_path, monkeypatch):
    package = tmp_path / "extension-1.0.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Name: extension\nVersion: 1.0\n")
    groups = [f"[{each['group']}]\ninstalled = json:dumps\n" for each in released["registries"].values()]
    (package / "entry_points.txt").write_text("".join(groups))
    monkeypatch.syspath_prepend(tmp_path)
    for path, old in released["registries"].items():
        registry = surface.find(path)
        monkeypatch.setattr(registry, "_entries", dict(registry._entries))
        monkeypatch.setattr(registry, "_scanned", False)
        assert set(old["names"]) <= set(registry.names())
        assert registry.get("installed") is json.dumps


def test_the_released_examples_of_extensions_work_unchanged(released, db, name, monkeypatch):
    for registry in map(surface.find, released["registries"]):
        monkeypatch.setattr(registry, "_entries", dict(registry._entries))
    exec("".join(released["extensions"]), {})
    assert coterie.crawl("ring:12", ["0"], "quiet-first").graph.edge_count == 12
    assert coterie.detect(nx.Graph(["ab", "cd"]), "components").count == 2
    db.crawl("ring:12", name, ["0"], "quiet-first", max_nodes=5)
    assert db.resume(name, max_nodes=99)["edges"] == 12
    assert db.detect(name, "components")["communities"] == 1

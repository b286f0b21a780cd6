"""An argument is used or refused, and a wrong one never ends in a traceback.

The walk finds commands and public functions by itself. It makes a call that works from the names of the required
arguments, and then spoils one argument at a time.
"""

import ast
import inspect
import io
import socket
import textwrap
from contextlib import suppress
from typing import get_args, get_type_hints

import networkx as nx
import pandas as pd
import pytest

import coterie
from coterie._util.options import forwarded
from coterie.errors import CoterieError
from coterie.lab.papers import Reproduction
from coterie_cli.main import main
from coterie_cli.python_reference import public_functions
from coterie_cli.reference import commands

FUNCTIONS, COMMANDS = dict(public_functions()), dict(commands())
NONSENSE = "no such thing"
ADDRESSES = {"cluster", "uri", "base_url", "host", "port", "listen", "proxy"}
"""These are never spoilt, so that nothing is sent anywhere."""
NOT_RUN = {
    "coterie.connect",
    *(f"coterie db {verb}" for verb in ("start", "stop", "dump", "load", "browser")),
    *(f"coterie {verb}" for verb in ("experiment papers", "review", "serve")),
}
"""These manage the server, wait for a person, or take minutes. They are only read."""
FREE = {"--contact", "--about", "--as", "--random-seed"}
"""Any text or number is right for these, and need not be printed."""
REPRODUCED = ("paper", "case", "agrees")
CLUB = nx.karate_club_graph()
SIDES = dict(CLUB.nodes("club"))


class Nonsense:
    """No argument can use this, so a call that succeeds with it has ignored it."""

    def __repr__(self):
        return NONSENSE


@pytest.fixture(autouse=True)
def sealed(monkeypatch, tmp_path):
    """Work in an empty folder, with no input and no host but this one."""
    resolve = socket.getaddrinfo

    def local(host, *rest, **named):
        if host not in ("127.0.0.1", "localhost", "::1"):
            raise socket.gaierror(f"{host} is not this machine")
        return resolve(host, *rest, **named)

    monkeypatch.setattr(socket, "getaddrinfo", local)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO()))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "club.csv").write_text("source,target\n0,1\n1,2\n")
    (tmp_path / "sides.csv").write_text("id,group\n0,a\n1,a\n2,b\n")


@pytest.fixture(scope="module")
def stored(db, new_name):
    name = new_name()
    db.crawl("example:karate", name, seeds=["0"], max_nodes=20)
    db.detect(name)
    return name


def usual(path, db, stored, new_name):
    """Return values that work, by the name of the argument. What is in `always` is passed even if it is optional."""
    verb = path.replace(".", " ").split()[-1]
    values = {"name": stored, "names": [stored, stored], "partitions": ["live", "leiden"], "node": "0", "seeds": ["0"]}
    values |= {"source": "example:karate", "graph": CLUB, "first": "live", "second": "leiden", "partition": "live"}
    values |= {"path": "out.csv", "file": "out.csv", "output": "out.md", "model": "girvan-newman", "seed": ["0"]}
    values |= {"cypher": "RETURN 1"}
    always = {}
    if verb in ("crawl", "import", "import_graph", "demo", "generate"):
        always["name"] = new_name()
    if verb == "refresh":
        values["new_name"] = new_name()
    if verb == "rename":
        values |= {"community": "0", "new_name": new_name()}
    if verb == "draw":
        values |= {"output": "out.svg", "path": "out.svg"}
    if verb == "delete":
        always |= {"name": db.import_graph([(0, 1)], new_name())["name"], "yes": True}
    if verb == "report_result":
        values["result"] = Reproduction(pd.DataFrame(columns=REPRODUCED).astype({"case": str}))
    if verb in ("compare", "describe") and path.startswith("coterie."):
        values |= {"first": SIDES, "second": SIDES, "partition": SIDES}
    always |= {
        "read_graph": {"path": "club.csv"},
        "read_labels": {"path": "sides.csv"},
        "labels": {"source": "sides.csv", "file": "sides.csv"},
        "import": {"file": "club.csv"},
        "inspect": dict.fromkeys(("path", "file", "source"), "club.csv"),
        "review": {"ask": lambda node: True, "seeds": ["0"], "questions": 1},
        "similar": {"node": "0"},
        "diff": dict.fromkeys(("name", "other", "first", "second", "before", "after", "old", "new"), stored),
        "check": {"name": stored},
        "identify": {"seed": ["0"]},
        "query": {"cypher": "RETURN 1"},
        "experiment": {"name": "crawlers", "arguments": ["example:karate"], "workers": 1, "runs": 1},
        "crawlers": {"runs": 1, "workers": 1, "strategy": ["bfs"]},
        "detectors": {"runs": 1, "workers": 1, "method": ["leiden"], "values": "4"},
    }.get(verb, {})
    return values, always


def unread(function):
    """Return the parameters that `function` neither mentions nor hands to a function that reads them."""
    function = inspect.unwrap(function)
    nodes = list(ast.walk(ast.Module(ast.parse(textwrap.dedent(inspect.getsource(function))).body[0].body, [])))
    read = {node.id for node in nodes if isinstance(node, ast.Name)}
    left = [name for name in inspect.signature(function).parameters if name not in read]
    if "locals" not in read:
        return left
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    kept_back = {name for call in calls for k in call.keywords if k.arg == "but" for name in ast.literal_eval(k.value)}
    lost = {name for name in left if name in kept_back or name == "as_json"}
    for receiver in receivers(function, nodes):
        lost |= set(left).intersection(unread(receiver))
        parameters = inspect.signature(receiver).parameters
        rest = next((each.name for each in parameters.values() if each.kind is each.VAR_KEYWORD), None)
        if rest is None or rest in unread(receiver):
            lost |= set(left) - {*parameters, "option"}
    return sorted(lost)


def receivers(function, nodes):
    """Yield the functions that `function` calls with `**keywords`."""
    scope = function.__globals__ | {"db": coterie.Database}
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            exec(ast.unparse(node), scope)
    for node in nodes:
        if isinstance(node, ast.Call) and any(keyword.arg is None for keyword in node.keywords):
            yield eval(ast.unparse(node.func), scope)


def service(used, ignored):
    return used


def facade(used, ignored, unknown, kept_back):
    return service(**forwarded(locals(), but=("kept_back",)))


def test_an_argument_is_followed_through_a_facade():
    assert unread(facade) == ["ignored", "kept_back", "unknown"]


def test_every_argument_is_read():
    functions = FUNCTIONS | {path: command.callback for path, command in COMMANDS.items()}
    assert len(functions) > 60
    assert {path: names for path, function in functions.items() if (names := unread(function))} == {}


def call(function, arguments):
    """Call with `arguments` by name, putting each where the signature wants it."""
    placed, named = [], dict(arguments)
    parameters = list(inspect.signature(function).parameters.values())
    spread = any(each.kind is each.VAR_POSITIONAL for each in parameters)
    for each in parameters:
        if each.kind is each.VAR_POSITIONAL:
            value = named.pop(each.name, [])
            placed += value if isinstance(value, list) else [value]
        elif each.kind is each.POSITIONAL_ONLY or (spread and each.kind is each.POSITIONAL_OR_KEYWORD):
            placed.append(named.pop(each.name, each.default))
    return function(*placed, **named)


@pytest.mark.slow
@pytest.mark.parametrize("path", [path for path in FUNCTIONS if path not in NOT_RUN])
def test_a_function_refuses_what_it_cannot_use(db, stored, new_name, path):
    owner, _, verb = path.partition(".")
    function = getattr(db if owner == "Database" else coterie, verb)
    parameters = inspect.signature(function).parameters.values()

    def always_taken(always):
        return {name: value for name, value in always.items() if name in {"runs", *(each.name for each in parameters)}}

    def attempt(**spoilt):
        values, always = usual(path, db, stored, new_name)
        needed = [each.name for each in parameters if each.default is each.empty and each.kind is not each.VAR_KEYWORD]
        arguments = {name: values.get(name, "0") for name in needed if name not in ("more", "arguments")}
        call(function, arguments | always_taken(always) | spoilt)

    faults = []
    names = [each.name for each in parameters if each.kind is not each.VAR_KEYWORD and each.name not in ADDRESSES]
    for name in [*names, "no_such_option"]:
        for wrong in (Nonsense(), [Nonsense()], {Nonsense(): Nonsense()}):
            try:
                attempt(**{name: wrong})
                faults.append(f"{name}={wrong!r} is accepted")
            except (CoterieError, OSError):
                pass
            except Exception as error:
                faults.append(f"{name}={wrong!r} raises {error!r}")
    for name in (each.name for each in parameters if each.default is each.empty and each.name in names):
        try:
            with suppress(CoterieError, OSError):
                attempt(**{name: None})
        except Exception as error:
            faults.append(f"{name}=None raises {error!r}")
    assert not faults, "\n".join(faults)
    try:
        attempt()
    except CoterieError as error:
        pytest.skip(f"only tracebacks were sought, as `usual` has no call that works: {error}")


def words_for(command, arguments):
    options, placed = [], []
    for each in command.params:
        if each.name in arguments:
            values = arguments[each.name] if isinstance(arguments[each.name], list) else [arguments[each.name]]
            if each.param_type_name == "option":
                options += [each.opts[0] if value is True else f"{each.opts[0]}={value}" for value in values]
            else:
                placed += map(str, values)
    return [*options, "--", *placed]


@pytest.mark.slow
@pytest.mark.parametrize("path", [path for path in COMMANDS if path not in NOT_RUN])
def test_a_command_refuses_or_shows_what_it_is_given(db, stored, new_name, capsys, path):
    command, faults = COMMANDS[path], []
    kinds = get_type_hints(command.callback)

    def attempt(**spoilt):
        values, always = usual(path, db, stored, new_name)
        arguments = {each.name: values.get(each.name, "0") for each in command.params if each.required} | always
        with pytest.raises(SystemExit) as ended:
            main([*path.split()[1:], *words_for(command, arguments | spoilt)])
        return ended.value.code, "".join(capsys.readouterr())

    for spoilt in command.params:
        kind = {kinds[spoilt.name], *get_args(kinds[spoilt.name])}
        if bool in kind or spoilt.name in ADDRESSES:
            continue
        wrong = (
            "-7" if kind & {int, float} else f"{NONSENSE} {new_name()}" + "=1" * (spoilt.name in ("option", "param"))
        )
        try:
            code, said = attempt(**{spoilt.name: wrong})
        except Exception as error:
            faults.append(f"{spoilt.opts[0]} {wrong!r} raises {error!r}")
        else:
            if not (code or NONSENSE in said or spoilt.opts[0] in FREE):
                faults.append(f"{spoilt.opts[0]} {wrong!r} is accepted")
    assert not faults, "\n".join(faults)
    code, said = attempt()
    if code:
        pytest.skip(f"only tracebacks were sought, as `usual` has no call that works: {said}")


@pytest.mark.parametrize(
    "words",
    [
        "compare N live leiden --matrix nmi --limit 1",
        "compare N live leiden --matches --no-baselines",
        "centrality N -m degree --coordinates x,y",
        "centrality N --edges --coordinates x,y",
        "detect N -m walktrap -k 2 -o k=3",
        "detect N -m centrality-drop -o coordinates=x,y",
        "evolution N N --partition live --method lpa",
        "similar N --store --limit 3",
        "report N --output r.md --figure-format png",
        "query --list --param crawl=x",
        "query hubs --show --write",
        "query hubs --write",
        "communities N --csv --json",
    ],
)
def test_a_flag_that_another_makes_idle_is_refused(cli, stored, words):
    assert cli(*(stored if word == "N" else word for word in words.split()), code=2).out == ""

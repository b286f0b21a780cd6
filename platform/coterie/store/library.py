"""The analysts' queries in ``cypher/analyst``, and the parameters that their headers declare."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from coterie._util.text import listed, quoted
from coterie.errors import UsageError
from coterie.store.user_nodes import identifier

_DECLARATION = re.compile(r"(?m)^// \$(\w+) \((crawl|partition|node|community|integer|name)(?: = (.+?))?\): (.+)$")


@dataclass(frozen=True)
class Parameter:
    """A header line ``// $name (kind = default): meaning``. Without a default, the parameter is required.

    Cypher uses no index for a label or property that comes as a value. So a parameter of the kind ``name`` stands in
    the text as its default in backticks, and is replaced there.
    """

    name: str
    kind: str
    default: str | None
    meaning: str

    def typed(self, value: object) -> str | int:
        """Return ``value`` as the query needs it: ids and names are text, even if they look like numbers."""
        text = str(value)
        if self.kind != "integer":
            return int(text) if self.kind == "community" and re.fullmatch(r"[0-9]{1,18}", text) else text
        if not re.fullmatch(r"[0-9]{1,18}", text):
            raise UsageError(f"{self.name} must be a whole number from 0 up ({self.meaning}), not {quoted(text)}.")
        return int(text)


@dataclass(frozen=True)
class Query:
    """A query of the library, with the question that it answers."""

    name: str
    question: str
    parameters: tuple[Parameter, ...]
    text: str

    def values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Return a value of the declared type for every parameter."""
        names = [parameter.name for parameter in self.parameters]
        for key in given:
            if key not in names:
                raise UsageError(f"The query {self.name} has no parameter {quoted(key)}. It takes: {listed(names)}.")
        if missing := [p for p in self.parameters if p.default is None and p.name not in given]:
            wanted = " and ".join(f"--param {p.name}=... ({p.meaning})" for p in missing)
            raise UsageError(f"The query {self.name} needs {wanted}.")
        return {p.name: p.typed(given.get(p.name, p.default)) for p in self.parameters}

    def cypher(self, values: Mapping[str, Any]) -> str:
        """Return the text, with the user's own label and property names in place."""
        names = {f"`{p.default}`": identifier(values[p.name]) for p in self.parameters if p.kind == "name"}
        return re.sub(r"`\w+`", lambda found: names.get(found[0], found[0]), self.text)

    def script(self, given: Mapping[str, Any]) -> str:
        """Return the query below a ``:param`` line, for Neo4j Browser or cypher-shell. What is not given is null."""
        unset = {p.name: 0 for p in self.parameters if p.default is None and p.name not in given}
        values = self.values({**given, **unset}) | dict.fromkeys(unset)
        if any(p.kind == "community" and isinstance(values[p.name], str) for p in self.parameters):
            raise UsageError("A query that is shown takes a community's number. `coterie communities` lists them.")
        entries = (f"{p.name}: {json.dumps(values[p.name])}" for p in self.parameters if p.kind != "name")
        # Neo4j Browser refuses a semicolon after this line.
        return f":param {{{', '.join(entries)}}}\n{self.cypher(values)}"


@cache
def library() -> Mapping[str, Query]:
    """Return the queries by name.

    >>> library()["sizes"].values({"crawl": 2024})
    {'crawl': '2024', 'partition': 'live'}
    """
    queries = {}
    for file in files("coterie_cypher").joinpath("analyst").iterdir():
        if file.name.endswith(".cypher"):
            name, text = file.name.removesuffix(".cypher"), file.read_text("utf-8")
            parameters = tuple(Parameter(*found.groups()) for found in _DECLARATION.finditer(text))
            queries[name] = Query(name, text.splitlines()[0].removeprefix("// "), parameters, text)
    return dict(sorted(queries.items()))

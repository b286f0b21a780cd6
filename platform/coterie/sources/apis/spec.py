"""The TOML file that describes a JSON API."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from typing import Any

from coterie._util.text import listed
from coterie.errors import InputError, UsageError
from coterie.sources.net.credentials import Credentials, secret
from coterie.sources.settings import check_table, read_toml

_TOP: dict[str, type] = {"base_url": str, "directed": bool, "delay": float}
_TOP |= dict.fromkeys(("headers", "query", "out", "in", "seed", "degrees", "unavailable", "throttle"), dict)
_RECORD: dict[str, type] = dict.fromkeys(("url", "items", "id", "label", "degree", "in_degree"), str)
_RECORD["attributes"] = dict
_LIST: dict[str, type] = {**_RECORD, "weight": str, "paging": str, "param": str, "next": str, "total": str}
_LIST["start"] = int
_PAGING = {"none": (), "link": (), "url": ("next",), "cursor": ("next", "param"), "offset": ("param",)}
_PAGING["page"] = ("param",)
_KEY = re.compile(r"(key|token|secret|password)$", re.IGNORECASE)
_VARIABLE = re.compile(r"\$\{(\w+)\}")


def read_spec(path: str) -> dict[str, Any]:
    """Return the checked contents of a spec."""
    if not path:
        raise UsageError("Name the file that describes the API: api:SPEC.toml.")
    spec = read_toml(path)
    check_table(spec, _TOP, path)
    if "out" not in spec and "in" not in spec:
        raise InputError(f"{path} needs a table [out], which says how to fetch a node's links.")
    sections = {
        "out": (_LIST, "{id}"),
        "in": (_LIST, "{id}"),
        "seed": (_RECORD, "{seed}"),
        "degrees": ({**_RECORD, "batch": int, "separator": str}, "{ids}"),
    }
    for name, (kinds, placeholder) in sections.items():
        if (table := spec.get(name)) is None:
            continue
        where = f"[{name}] of {path}"
        check_table(table, kinds, where, "url")
        if placeholder not in table["url"]:
            raise InputError(f"The url in {where} must hold {placeholder}.")
        if "${" in table["url"]:
            raise InputError(f"The url in {where} cannot take a secret. Put that parameter under [query].")
        if (paging := table.get("paging", "none")) not in _PAGING:
            raise InputError(f"In {where}, paging must be one of {listed(_PAGING)}.")
        if paging == "none" and {"next", "param"} & table.keys():
            raise InputError(f"{where} needs the key 'paging', which is one of {listed(_PAGING)}.")
        if table.get("batch", 1) < 1:
            raise InputError(f"In {where}, batch must be at least 1.")
        check_table(table, kinds, where, *_PAGING[paging])
        _check_texts(table.get("attributes", {}), where)
    for name in ("headers", "unavailable"):
        _check_texts(spec.get(name, {}), f"[{name}] of {path}")
    if "throttle" in spec:
        check_table(spec["throttle"], {"path": str, "equals": str, "wait": float}, f"[throttle] of {path}", "path")
    return spec


def meaning(spec: Mapping[str, Any]) -> str:
    """Return a hash of all that decides a crawl's ids, links and attributes, and of nothing that only gets them."""
    shaping = {
        name: {key: value for key, value in spec[name].items() if key not in ("batch", "separator")}
        for name in ("out", "in", "seed", "degrees")
        if name in spec
    }
    query = spec.get("query", {})
    shaping["query"] = {key: query[key] for key in query if not (_KEY.search(key) or _VARIABLE.search(str(query[key])))}
    text = json.dumps([spec.get("directed", "in" in spec), shaping], sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()


def credentials(spec: Mapping[str, Any], address: str) -> Credentials:
    """Return the spec's headers and query, with each ``${VARIABLE}`` taken from the environment."""
    secrets: list[str] = []

    def fill(found: re.Match[str]) -> str:
        if (value := secret(found[1])) is None:
            raise UsageError(f"The API's spec needs the environment variable {found[1]}. Set it.")
        secrets.append(value)
        return value

    headers, query = (
        {name: _VARIABLE.sub(fill, str(value)) for name, value in spec.get(table, {}).items()}
        for table in ("headers", "query")
    )
    for name, value in headers.items():
        if not re.fullmatch(r"[\w-]+", name, re.ASCII) or not (value.isascii() and value.isprintable()):
            raise InputError(f"The header {name!r} in the API's spec must be one line of ASCII.")
    return Credentials(address, headers, query, secrets)


def at(value: Any, path: str | None) -> Any:
    """Follow a dotted path into JSON; None if it leads nowhere. The empty path is the value itself.

    >>> at({"data": [{"id": 7}]}, "data.0.id"), at({}, "data.id"), at(7, "")
    (7, None, 7)
    """
    if path is None:
        return None
    for step in filter(None, path.split(".")):
        if isinstance(value, list) and re.fullmatch(r"-?\d+", step) and -len(value) <= int(step) < len(value):
            value = value[int(step)]
        else:
            value = value.get(step) if isinstance(value, dict) else None
    return value


def _check_texts(table: Mapping[str, Any], where: str) -> None:
    check_table(table, dict.fromkeys(table, str), where)

"""Read a source's TOML file, and check its keys and their types."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from coterie._util.text import did_you_mean, listed, quoted
from coterie.errors import InputError

_WORDS = {str: "text", bool: "true or false", int: "a whole number", float: "a number", list: "a list", dict: "a table"}


def read_toml(path: str | Path) -> dict[str, Any]:
    """Return the contents of a TOML file."""
    try:
        data = Path(path).expanduser().read_bytes()
        return tomllib.loads(data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid TOML in UTF-8: {error}.") from None


def check_table(table: Mapping[str, Any], kinds: Mapping[str, type], where: str, *required: str) -> None:
    """Refuse unknown keys, missing ones and values of the wrong type."""
    for key, value in table.items():
        if key not in kinds:
            raise InputError(f"{where} has no key {quoted(key)}.{did_you_mean(key, kinds)} Its keys: {listed(kinds)}.")
        if type(value) is not kinds[key] and (type(value), kinds[key]) != (int, float):
            raise InputError(f"In {where}, {key} must be {_WORDS[kinds[key]]}.")
    for key in required:
        if key not in table:
            raise InputError(f"{where} needs the key {key!r}.")

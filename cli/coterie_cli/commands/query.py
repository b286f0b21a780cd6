"""``query``."""

from __future__ import annotations

import json
import os
import sys
from typing import Annotated, Any

import typer

import coterie
from coterie._util.text import quoted
from coterie.errors import InputError, UsageError
from coterie_cli.arguments import ANALYSIS, Json
from coterie_cli.flags import Csv, one_format, refuse
from coterie_cli.output import note, say, show_csv, show_json, show_table

app = typer.Typer()


@app.command(rich_help_panel=ANALYSIS)
def query(
    context: typer.Context,
    cypher: Annotated[
        str | None,
        typer.Argument(metavar="CYPHER-OR-NAME", help="Cypher, a name from the library, a file, or - for stdin."),
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUE", help="A parameter. In your own Cypher, JSON keeps its type: n=5, id='\"5\"'."
        ),
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="List the library's queries.")] = False,
    show: Annotated[bool, typer.Option("--show", help="Print a library query, to paste into Neo4j Browser.")] = False,
    write: Annotated[bool, typer.Option("--write", help="Allow the query to change data.")] = False,
    as_csv: Csv = False,
    as_json: Json = False,
) -> None:
    """Run Cypher, or a query from the library. It only reads, unless you say --write.

    Example: coterie query bridges --param crawl=demo
    """
    from coterie.services import querying

    one_format(as_csv, as_json)
    if listing == (cypher is not None):
        raise UsageError("Give either Cypher or a query's name, or else --list to see the names.")
    if cypher is None:
        refuse(context, "param", "show", "write", beside="with --list")
        rows = coterie.queries()
    else:
        cypher = _text(cypher)
        parameters = dict(_parameter(word, declared=querying.is_name(cypher)) for word in param or ())
        if show:
            refuse(context, "write", "as_csv", beside="with --show")
            script = querying.query_script(cypher, parameters)
            show_json({"cypher": script}) if as_json else say(script.rstrip())
            return
        with coterie.connect() as db:
            rows = db.query(cypher, parameters, write=write)
    if as_csv:
        show_csv(rows)
    elif as_json or len(rows) or not write:
        show_table(rows, as_json, columns=("name", "question", "required") if listing else ())
    if write:
        changes = ", ".join(f"{what.replace('_', ' ')}: {count:,}" for what, count in rows.attrs["changes"].items())
        (note if as_csv or as_json or len(rows) else say)(f"{changes.capitalize() or 'Nothing changed'}.")


def _text(cypher: str) -> str:
    """Return the query that the argument holds or points to. A bare name of the library may end with .cypher too."""
    from coterie.services import querying

    is_name = querying.is_name(cypher)
    is_path = cypher.lower().endswith((".cypher", ".cql", ".cyp"))
    if cypher == "-":
        data = sys.stdin.buffer.read()
    elif (is_path or not is_name) and os.path.isfile(cypher):
        with open(cypher, "rb") as file:
            data = file.read()
    elif is_path and not is_name and not any(map(str.isspace, cypher)):
        raise InputError(f"There is no file {quoted(cypher, 200)}.")
    else:
        return cypher
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig").strip()
    except UnicodeDecodeError:
        raise InputError("The query is not UTF-8 text. Save it as that.") from None
    if not text:
        raise UsageError("The query is empty.")
    return text


def _parameter(word: str, *, declared: bool) -> tuple[str, Any]:
    key, equals, text = word.partition("=")
    if not equals:
        raise UsageError(f"Expected --param KEY=VALUE, not {quoted(word)}.")
    try:
        value = json.loads(text, parse_constant=str)
    except ValueError:
        return key, text
    # The library's queries convert the text themselves, so that an id such as 1.50 stays as it was typed.
    if (declared and not isinstance(value, str)) or (isinstance(value, int) and abs(value) >= 2**63):
        return key, text
    return key, value

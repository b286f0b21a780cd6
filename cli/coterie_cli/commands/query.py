"""``query``."""

from __future__ import annotations

import csv
import io
import json
import sys
from typing import Annotated, Any

import typer

from coterie._util.text import quoted
from coterie.errors import UsageError
from coterie_cli.arguments import ANALYSIS, Json
from coterie_cli.output import say, show_json, show_table

app = typer.Typer()


@app.command(rich_help_panel=ANALYSIS)
def query(
    cypher: Annotated[
        str | None, typer.Argument(metavar="CYPHER-OR-NAME", help="Cypher, or the name of a query in the library.")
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
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the rows as CSV.")] = False,
    as_json: Json = False,
) -> None:
    """Run Cypher, or a query from the library. It only reads, unless you say --write.

    Example: coterie query bridges --param crawl=demo
    """
    from coterie.services.analyse import querying
    from coterie.services.connecting import connected

    if as_csv and as_json:
        raise UsageError("Choose one of --csv and --json.")
    if listing == (cypher is not None):
        raise UsageError("Give either Cypher or a query's name, or else --list to see the names.")
    if cypher is None:
        rows = querying.queries()
    else:
        parameters = dict(_parameter(word, declared=querying.is_name(cypher)) for word in param or ())
        if show:
            script = querying.query_script(cypher, parameters)
            show_json({"cypher": script}) if as_json else say(script.rstrip())
            return
        with connected() as store:
            rows = querying.query(store, cypher, parameters, write=write)
    if as_csv:
        _show_csv(rows)
    else:
        show_table(rows, as_json, columns=("name", "question", "required") if listing else ())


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


def _show_csv(rows: Any) -> None:
    from coterie.formats.attributes import defused

    def cell(value: Any) -> Any:
        if isinstance(value, list | dict):
            return json.dumps(value, default=str, ensure_ascii=False)
        return defused(value) if isinstance(value, str) else value

    lines = [list(rows.columns), *rows.astype(object).where(rows.notna(), None).to_numpy().tolist()]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(cell, line) for line in lines)
    # A terminal gets no control codes, and a file gets the values as they are.
    (say if sys.stdout.isatty() else print)(text.getvalue().removesuffix("\n"))

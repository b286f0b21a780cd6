"""``query``."""

from __future__ import annotations

import json
from typing import Annotated, Any

import typer

from coterie.errors import UsageError, quoted
from coterie_cli.arguments import ANALYSIS, Json
from coterie_cli.output import show_table

app = typer.Typer()


@app.command(rich_help_panel=ANALYSIS)
def query(
    cypher: Annotated[str, typer.Argument(help="The query.")],
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="A parameter. JSON values keep their type: n=5, id='\"5\"'."),
    ] = None,
    write: Annotated[bool, typer.Option("--write", help="Allow the query to change data.")] = False,
    as_json: Json = False,
) -> None:
    """Run Cypher. It only reads, unless you say --write.

    Example: coterie query "MATCH (n:CrawlNode {crawl: 'demo'}) RETURN n.community, count(*)"
    """
    from coterie.services import querying
    from coterie.services.server import connected

    parameters = dict(map(_parameter, param or ()))
    with connected() as store:
        show_table(querying.query(store, cypher, parameters, write=write), as_json)


def _parameter(word: str) -> tuple[str, Any]:
    key, equals, text = word.partition("=")
    if not equals:
        raise UsageError(f"Expected --param KEY=VALUE, not {quoted(word)}.")
    try:
        value = json.loads(text, parse_constant=str)
    except ValueError:
        return key, text
    return key, text if isinstance(value, int) and abs(value) >= 2**63 else value

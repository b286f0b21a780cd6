"""``db``: the Neo4j server."""

from __future__ import annotations

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

import coterie
from coterie._util.text import counted, shell_line
from coterie_cli.arguments import DATA, Json
from coterie_cli.output import command, note, say, show_json, show_record, show_table

db = typer.Typer(no_args_is_help=True)
app = typer.Typer()
app.add_typer(db, name="db", help="Manage the Neo4j server.", rich_help_panel=DATA)


@db.command()
def start(as_json: Json = False) -> None:
    """Start the built-in server. Other commands do so when they need it.

    Example: coterie db start
    """
    from coterie.services.admin import server

    show_record(server.start(), as_json)


@db.command()
def stop(as_json: Json = False) -> None:
    """Stop the built-in server. Its data stays.

    Example: coterie db stop
    """
    from coterie.services.admin import server

    result = server.stop()
    _show(result, as_json, "Stopped." if result["stopped"] else "It was not running.")


@db.command()
def status(as_json: Json = False) -> None:
    """Say which server is in use, whether it runs, and how to connect other tools to it.

    Example: coterie db status --json
    """
    from coterie.services.admin import server

    report = server.status()
    show_record(report, as_json)
    if report["built_in"] and report["running"] and not as_json:
        shell = shell_line("cypher-shell", "-a", report["uri"], "-u", report["username"])
        say(f"\nTo explore it: `coterie db browser`, `{shell}`, or a remote connection in Neo4j Desktop.")
    if "problem" in report:
        raise typer.Exit(1)


@db.command()
def browser(
    port: Annotated[int | None, typer.Option(help="The port on this machine (default: 7474, if it is free).")] = None,
    as_json: Json = False,
) -> None:
    """Serve Neo4j Browser for the built-in server, to this machine only, until Ctrl-C.

    Example: coterie db browser
    """
    from coterie.services.admin import browsing

    with browsing.browser(port) as address, suppress(KeyboardInterrupt):
        show_record(address, as_json)
        sys.stdout.flush()
        note("Open the url, and log in with the password in that file. Ctrl-C ends this, and Neo4j stays up.")
        while True:
            time.sleep(3600)


@db.command()
def migrate(as_json: Json = False) -> None:
    """Bring the database's schema up to date. Other commands do so when they connect.

    Example: coterie db migrate
    """
    from coterie.services.admin import server

    result = server.migrate()
    applied = counted(len(result["applied"]), "migration")
    _show(result, as_json, f"Applied {applied}; the schema is at version {result['schema']}.")


@db.command()
def dump(file: Annotated[Path, typer.Argument(help="The file to write.")], as_json: Json = False) -> None:
    """Write the built-in server's whole database to a file.

    Example: coterie db dump backup.dump
    """
    from coterie.services.admin import server

    result = server.dump(file)
    _show(result, as_json, f"Wrote {counted(len(result['crawls']), 'crawl')} to {file} ({result['bytes']:,} bytes).")


@db.command()
def load(
    file: Annotated[Path, typer.Argument(help="A file that `db dump` wrote.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the data that is there.")] = False,
    as_json: Json = False,
) -> None:
    """Replace the built-in server's whole database with a dump.

    Example: coterie db load backup.dump
    """
    from coterie.services.admin import server

    result = server.load(file, overwrite=overwrite)
    _show(result, as_json, f"Loaded {counted(len(result['crawls']), 'crawl')} from {file}.")


@db.command()
def check(
    name: Annotated[str | None, typer.Argument(help="A stored crawl; by default all.")] = None,
    repair: Annotated[
        bool, typer.Option("--repair", help="First rebuild it from its journal, without any request.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Verify that a crawl's nodes, edges, communities and journal fit together. Exits with 1 if they do not.

    Example: coterie db check demo
    """
    with coterie.connect() as db:
        checks = db.check(name, repair=repair)
    failed = checks[checks["faults"] > 0]
    show_table(
        checks if as_json else failed,
        as_json,
        empty=f"All {len(checks)} checks hold." if len(checks) else "There is no crawl to check.",
    )
    if len(failed):
        for crawl in () if repair else dict.fromkeys(failed["crawl"]):
            note(f"To rebuild it from its journal: {command('db', 'check', crawl, '--repair')}")
        raise typer.Exit(1)


def _show(result: dict[str, Any], as_json: bool, sentence: str) -> None:
    if as_json:
        show_json(result)
    else:
        say(sentence)

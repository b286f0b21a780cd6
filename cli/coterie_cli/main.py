"""Assemble the commands, and turn errors into messages and exit codes."""

from __future__ import annotations

import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

import coterie
from coterie.errors import CoterieError, UsageError
from coterie_cli import commands, output
from coterie_cli.help import Group, use_plain_help


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"coterie {coterie.__version__}")
        raise typer.Exit


def build_app() -> typer.Typer:
    """Return the application, with the commands of every module in ``commands``."""
    app = typer.Typer(
        name="coterie",
        cls=Group,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )

    @app.callback()
    def root(
        version: Annotated[
            bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
        ] = False,
    ) -> None:
        """Crawl a network community by community into Neo4j, and analyse it there. Start with: coterie demo"""

    for module in pkgutil.iter_modules(commands.__path__):
        app.add_typer(import_module(f"{commands.__name__}.{module.name}").app)
    use_plain_help(app)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. Exit 0 means done, 1 failed and 2 a wrong call."""
    output.escape_what_cannot_be_shown()
    try:
        with output.reporting():
            # On Windows, click would expand the $parameters and stars in Cypher.
            build_app()(args=arguments, prog_name="coterie", windows_expand_args=False)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except MemoryError:
        output.note("Error: this needs more memory than the machine has. Use a smaller graph, or a larger machine.")
        sys.exit(1)
    except (CoterieError, OSError) as error:
        output.note(f"Error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)

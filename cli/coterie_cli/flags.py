"""Refuse the flags of a call that would have no effect."""

from __future__ import annotations

from typing import Annotated

import typer

from coterie.errors import UsageError

Csv = Annotated[bool, typer.Option("--csv", help="Print the rows as CSV.")]


def given(context: typer.Context, name: str) -> bool:
    """Say whether the parameter ``name`` was typed, and does not merely have its default."""
    source = context.get_parameter_source(name)
    return source is not None and source.name == "COMMANDLINE"


def refuse(context: typer.Context, *names: str, beside: str) -> None:
    """Raise an error if one of the parameters ``names`` was typed. ``beside`` completes "has no effect ..."."""
    for parameter in context.command.params:
        if parameter.name in names and given(context, parameter.name):
            flag = "/".join([parameter.opts[0], *parameter.secondary_opts])
            raise UsageError(f"{flag} has no effect {beside}. Leave it out.")


def one_format(as_csv: bool, as_json: bool) -> None:
    """Refuse two formats at once."""
    if as_csv and as_json:
        raise UsageError("Choose one of --csv and --json.")

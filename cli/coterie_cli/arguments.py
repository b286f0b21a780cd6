"""Arguments and options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from coterie._util.text import quoted
from coterie.crawling.plan import Plan
from coterie.errors import UsageError
from coterie_cli.flags import given

CRAWLING, ANALYSIS, DATA, LAB = "Crawl", "Analyse", "Data", "Lab"
"""The panels under which ``coterie --help`` lists the commands."""

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Crawl = Annotated[str, typer.Argument(metavar="NAME", help="The name of a stored crawl.")]
NewName = Annotated[str, typer.Option("--name", help="The name to store it under.")]
RandomSeed = Annotated[int, typer.Option("--random-seed", help="The same random seed gives the same result.")]
Directed = Annotated[
    bool | None, typer.Option("--directed/--undirected", help="Override the direction that a file declares.")
]
Weighted = Annotated[bool | None, typer.Option("--weighted/--unweighted", help="Use the edges' weights, or not.")]
Unweighted = Annotated[bool, typer.Option("--unweighted", help="Ignore the edges' weights.")]
Frontier = Annotated[bool, typer.Option("--frontier", help="Include the nodes that were seen and not visited.")]
Force = Annotated[bool, typer.Option("--force", help="Run even on a graph that is too large for the method.")]
Limit = Annotated[
    int | None, typer.Option(min=1, help="How many rows to print. By default 20, and with --json all of them.")
]
SHOWN_ROWS = 20
DEFAULT_PARTITION = "By default the live labels, or else a detected partition, or else known groups."
Community = Annotated[str | None, typer.Option(help="Use only this community, by number or name.")]
Holding = Annotated[
    str | None, typer.Option("--partition", help=f"The partition that --community belongs to. {DEFAULT_PARTITION}")
]
Only = Annotated[
    str | None, typer.Option("--where", metavar="CONDITION", help='Use only the nodes that meet this: "year >= 2015".')
]
Tables = Annotated[
    Path | None,
    typer.Option("--output", metavar="FILE", help="Write the first table to this CSV file, and the others beside it."),
]
Cluster = Annotated[
    str | None, typer.Option("--cluster", metavar="ADDRESS", help="Do the work on this dask scheduler's workers.")
]
Options = Annotated[
    list[str] | None,
    typer.Option("--option", "-o", metavar="KEY=VALUE", help="A further option; an unknown key lists the valid ones."),
]

_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}


def pairs(words: list[str] | None, *, taken: Iterable[str] = ()) -> dict[str, Any]:
    """Parse ``KEY=VALUE`` words, and refuse a key that is ``taken`` by the command itself."""
    for word in words or ():
        if "=" not in word:
            raise UsageError(f"Expected KEY=VALUE, not {quoted(word)}.")
    options = {key.replace("-", "_"): value for key, _, value in (word.partition("=") for word in words or ())}
    for key in ("self", "store", *taken):
        if key in options:
            raise UsageError(f"{quoted(key)} cannot be set with -o. See --help for this command's own flags.")
    return options


def keywords(flags: Mapping[str, Any], *, but: Collection[str] = (), **converted: Any) -> dict[str, Any]:
    """Return a command's ``locals()``, with its ``-o`` pairs, as keywords for the function of the same name.

    Flags that were not given are left out, and so are those in ``but``. Others may be ``converted`` first. A pair
    can stand in for a flag of the source, but not for one that was given or that belongs to a crawl's plan.
    """
    named = {**flags, **converted}
    found = {key: value for key, value in named.items() if value is not None and key not in (*but, "option", "as_json")}
    return found | pairs(
        flags.get("option"), taken=[*found, *(each.name for each in fields(Plan) if each.name in named)]
    )


def named_partition(context: typer.Context, value: str | None) -> Any:
    """Return the partition that was typed, or None for the crawl's default one, which need not be ``live``."""
    return value if given(context, "partition") else None


def seconds(text: str | None) -> float | None:
    """Parse a duration such as ``90``, ``90s``, ``15m``, ``2h`` or ``1d``."""
    if text is None:
        return None
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*([smhd]?)", text.strip().lower())
    if not found:
        raise UsageError(f"Expected a duration such as 90s, 15m or 2h, not {quoted(text)}.")
    return float(found[1]) * _SECONDS[found[2]]

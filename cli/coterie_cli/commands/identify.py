"""``identify``."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from coterie._util.text import counted
from coterie.errors import UsageError
from coterie_cli.arguments import ANALYSIS, Json, Options, pairs
from coterie_cli.output import say, show_json, show_table

app = typer.Typer()


@app.command(rich_help_panel=ANALYSIS)
def identify(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A stored crawl, or with --lazy any source of `crawl`.")],
    seed: Annotated[list[str], typer.Option(help="A node of the community; may be repeated.")],
    method: Annotated[str, typer.Option("--method", "-m", help="focus, flow or centrality.")] = "focus",
    lazy: Annotated[bool, typer.Option("--lazy", help="Crawl the source as far as needed, and store nothing.")] = False,
    budget: Annotated[float | None, typer.Option(help="With --lazy, never spend more.")] = None,
    save_as: Annotated[
        str | None, typer.Option("--as", metavar="PARTITION", help="Store the community as this partition.")
    ] = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Find the community of some seeds, with a confidence for each member.

    Example: coterie identify demo --seed 16
    """
    from coterie.services.analyse import identifying
    from coterie.services.connecting import connected

    options: dict[str, Any] = {
        "budget": budget,
        **pairs(option, taken=("store", "name", "source", "seeds", "method", "budget")),
    }
    if lazy and save_as:
        raise UsageError("--lazy stores nothing. To keep the result, use `coterie crawl --until-complete` first.")
    if lazy:
        community = identifying.identify(name, seed, method, **options)
    else:
        with connected() as store:
            community = identifying.identify_stored(store, name, seed, method, save_as=save_as, **options)
    members = [{"id": node, "confidence": confidence} for node, confidence in community.confidence.items()]
    alternatives = [
        {"size": len(nodes), "cohesion": cohesion, "members": nodes} for nodes, cohesion in community.alternatives
    ]
    if as_json:
        spent = {"requests": community.requests, "stop_reason": community.stop_reason}
        show_json({"members": members, "alternatives": alternatives, **spent})
        return
    show_table(members)
    effort = f", found with {counted(community.requests, 'request')}" if lazy else ""
    say(f"\n{counted(len(members), 'member')}{effort}.")
    if len(alternatives) > 1:
        sizes = ", ".join(f"{each['size']} ({each['cohesion']:.2f})" for each in alternatives)
        say(f"It could end at these sizes (cohesion), which --json lists: {sizes}.")

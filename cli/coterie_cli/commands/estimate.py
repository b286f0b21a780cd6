"""``estimate``."""

from __future__ import annotations

from datetime import timedelta
from typing import Annotated

import typer

import coterie
from coterie_cli.arguments import CRAWLING, Json, Options, RandomSeed, keywords
from coterie_cli.output import say, show_json, show_table

app = typer.Typer()


@app.command(rich_help_panel=CRAWLING)
def estimate(
    source: Annotated[str, typer.Argument(help="Any source of `crawl`.")],
    seed: Annotated[list[str] | None, typer.Option(help="Where the crawl would start; may be repeated.")] = None,
    budget: Annotated[float, typer.Option(help="The budget to ask about. It is not spent.")] = 1000,
    strategy: Annotated[list[str] | None, typer.Option(help="A strategy to compare; may be repeated.")] = None,
    requests: Annotated[int, typer.Option(help="The most that the estimate itself may cost.")] = 60,
    max_neighbours: Annotated[int | None, typer.Option(help="The most links of a node that it would keep.")] = None,
    direction: Annotated[str | None, typer.Option(help="Which arcs to follow: out, in, both or mutual.")] = None,
    base_url: Annotated[str | None, typer.Option(help="Use this address for the service.")] = None,
    delay: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Seconds between requests to one host.")
    ] = None,
    contact: Annotated[str | None, typer.Option(help="How operators can reach you.")] = None,
    random_seed: RandomSeed = 0,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Spend a few requests to learn how many nodes a budget buys with each strategy, and how long that takes.

    Example: coterie estimate example:lesmis --seed Valjean --budget 50
    """
    rows = coterie.estimate(**keywords(locals(), but=("seed", "strategy"), seeds=seed, strategies=strategy))
    if as_json:
        show_json({"budget": budget, "requests": rows.attrs["requests"], "strategies": rows})
        return
    say(f"A budget of {budget:,.0f} should buy about this much:\n")
    shown = rows.drop(columns="seconds").assign(
        cost=rows["cost"].round(),
        on_degrees=rows["on_degrees"].map("{:.0%}".format),
        time=[str(timedelta(seconds=round(seconds))) for seconds in rows["seconds"]],
    )
    show_table(shown)

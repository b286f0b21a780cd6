"""``demo``."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import Annotated

import typer

import coterie
from coterie_cli.arguments import CRAWLING, Json
from coterie_cli.output import command, say, show_json, show_table

app = typer.Typer()

_QUERY = "MATCH (n:CrawlNode {crawl: $name}) RETURN n.community, n.club, count(*) ORDER BY n.community"


@app.command(rich_help_panel=CRAWLING)
def demo(
    name: Annotated[str, typer.Option(help="The name to store the crawl under.")] = "demo",
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The report's file (default: coterie-demo.html).")
    ] = None,
    as_json: Json = False,
) -> None:
    """Crawl Zachary's karate club, compare what is found with how the club really split, and write a report.

    Example: coterie demo
    """
    # A first try must not fail in a folder that is read-only, as a container's may be.
    output = output or Path("." if os.access(".", os.W_OK) else tempfile.mkdtemp(), "coterie-demo.html")
    with coterie.connect() as db:
        result = db.demo(name, output=output)
    if as_json:
        show_json(result)
        return
    crawl, communities, agreement = result["crawl"], result["communities"], result["agreement"]
    say(f"Crawled the karate club with Mutual Friend Crawling: {crawl['visited']} members, {crawl['edges']} ties.\n")
    show_table(communities)
    matching = sum(community["on_that_side"] for community in communities)
    say(f"\nThe club really split in two. {matching} of {crawl['visited']} members are with their community's side.")
    say(f"Agreement: NMI {agreement['nmi']:.2f}, ARI {agreement['ari']:.2f}. Modularity {result['modularity']:.2f}.")
    say(f"\nOpen the report in a browser: {Path(result['report']).absolute().as_uri()}")
    say("\nTry next:")
    say(f"  {command('show', name)}")
    say(f"  {command('query', _QUERY, '--param', f'name={name}')}")
    say(f"  {command('crawl', 'example:lesmis', '--name', 'lesmis', '--seed', 'Valjean', '--max-nodes', 30)}")
    say(f"  {command('frontier', 'lesmis')}")
    say(f"  {command('db', 'stop')}")

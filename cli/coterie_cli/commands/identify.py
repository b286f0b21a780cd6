"""``identify`` and ``review``."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated

import typer

import coterie
from coterie._util.text import counted, listed
from coterie.errors import UsageError
from coterie_cli.arguments import ANALYSIS, Crawl, Json, Options, keywords
from coterie_cli.output import note, say, show_json, show_table

if TYPE_CHECKING:
    from coterie.community import Community
    from coterie.services.identify.reviewing import Question

app = typer.Typer()

Size = Annotated[int | None, typer.Option(min=1, help="About how many members there are, within a factor of 1.5.")]
Text = Annotated[
    list[str] | None, typer.Option(metavar="ATTRIBUTE", help="Weigh the words of this attribute; may be repeated.")
]
About = Annotated[str | None, typer.Option(metavar="WORDS", help="With --text, words that describe the topic.")]
SaveAs = Annotated[str | None, typer.Option("--as", metavar="PARTITION", help="Store the community as this partition.")]

_REPLIES = {"y": True, "yes": True, "n": False, "no": False, "s": None, "skip": None}
_SHOWN_LINKS, _SHOWN_TEXT = 8, 400


@app.command(rich_help_panel=ANALYSIS)
def identify(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A stored crawl, or with --lazy any source of `crawl`.")],
    seed: Annotated[list[str], typer.Option(help="A node of the community; may be repeated.")],
    method: Annotated[str, typer.Option("--method", "-m", help="focus, flow or centrality.")] = "focus",
    lazy: Annotated[bool, typer.Option("--lazy", help="Crawl the source as far as needed, and store nothing.")] = False,
    budget: Annotated[float | None, typer.Option(help="With --lazy, never spend more.")] = None,
    size: Size = None,
    border: Annotated[int | None, typer.Option(metavar="SIZE", help="Take the listed border of this size.")] = None,
    text: Text = None,
    about: About = None,
    exclude: Annotated[list[str] | None, typer.Option(metavar="ID", help="Leave a node out; may be repeated.")] = None,
    where: Annotated[str | None, typer.Option(metavar="CONDITION", help="Leave out the nodes that fail this.")] = None,
    save_as: SaveAs = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Find the community of some seeds, with a confidence for each member.

    Example: coterie identify demo --seed 16
    """
    settings = keywords(locals(), but=("seed", "lazy"), seeds=seed)
    if lazy and save_as:
        raise UsageError("--lazy stores nothing. To keep the result, use `coterie crawl --until-complete` first.")
    if lazy:
        community = coterie.identify(settings.pop("name"), **settings)
    else:
        with coterie.connect() as db:
            community = db.identify(**settings)
    _show(community, as_json, f", found with {counted(community.requests, 'request')}" if lazy else "")


@app.command(rich_help_panel=ANALYSIS)
def review(
    name: Crawl,
    seed: Annotated[
        list[str] | None, typer.Option(help="A node of the community. By default the last review's, or the crawl's.")
    ] = None,
    questions: Annotated[int, typer.Option(min=0, help="How many questions to ask, at most.")] = 10,
    size: Size = None,
    text: Text = None,
    about: About = None,
    save_as: SaveAs = None,
    as_json: Json = False,
) -> None:
    """Say which nodes belong to the seeds' community. The answers are stored, and identify uses them.

    Example: coterie review demo --seed 16
    """
    settings = keywords(locals(), but=("seed",), seeds=seed)
    with coterie.connect() as db:
        community = db.review(ask=_ask, **settings)
    _show(community, as_json, f", after {counted(len(community.answers), 'answer')}")


def _ask(node: Question) -> bool | None:
    note(f"\n{node}" if node.label == node else f"\n{_short(node.label)} ({node})")
    for name, text in node.text.items():
        note(f"  {name}: {_short(text)}")
    note(f"  {counted(len(node.links), 'link')}: {_short(listed(node.links, _SHOWN_LINKS))}")
    note(f"  To known members: {_short(listed(node.known_links, _SHOWN_LINKS)) or 'none'}")
    while True:
        print("Is it a member? [y]es, [n]o, [s]kip or [q]uit: ", end="", file=sys.stderr, flush=True)
        line = _read_line()
        if not line or not sys.stdin.isatty():
            note(line.strip())
        if not line or (reply := line.strip().lower()) in ("q", "quit"):
            raise EOFError
        if reply in _REPLIES:
            return _REPLIES[reply]


def _read_line() -> str:
    """Return the next line, or nothing if there is no input to read, as under nohup."""
    try:
        return sys.stdin.readline() if sys.stdin else ""
    except OSError:
        return ""


def _short(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _SHOWN_TEXT else f"{line[:_SHOWN_TEXT]}..."


def _show(community: Community, as_json: bool, effort: str) -> None:
    members = [
        {"id": node, "label": community.labels.get(node, node), "confidence": confidence}
        for node, confidence in community.confidence.items()
    ]
    alternatives = [
        {"size": len(each.members), "name": each.name, "cohesion": each.cohesion, "members": each.members}
        for each in community.alternatives
    ]
    if as_json:
        answers = [{"id": node, "member": yes} for node, yes in community.answers.items()]
        spent = {"requests": community.requests, "stop_reason": community.stop_reason}
        show_json({"members": members, "alternatives": alternatives, "answers": answers, **spent})
        return
    labelled = any(member["label"] != member["id"] for member in members)
    show_table(members, columns=() if labelled else ("id", "confidence"))
    say(f"\n{counted(len(members), 'member')}{effort}.")
    if len(alternatives) > 1:
        say("\nIt could end at any of these borders. Choose one with `coterie identify --border SIZE`.\n")
        show_table(alternatives, columns=("size", "cohesion", "name"))

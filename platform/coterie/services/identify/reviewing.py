"""Ask the user about the border of a community in a stored crawl, and keep the answers."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, Self

from coterie._util.text import quoted
from coterie.answers import Neighbourhood
from coterie.community import Community
from coterie.errors import UsageError
from coterie.services.crawl.seeds import listed_nodes
from coterie.services.identify.identifying import identify_in
from coterie.services.identify.searching import checked_answer
from coterie.services.identify.stored_source import StoredSource
from coterie.store.answers import add_answer, answers_about, reviews
from coterie.store.batches import all_seeds
from coterie.store.connection import Store


class Question(str):
    """The id of a node, with what helps to judge it.

    ``text`` maps the names of its attributes to their text. ``links`` holds the labels of its neighbours, and
    ``known_links`` those of the neighbours that are known to be members.
    """

    label: str
    text: Mapping[str, str]
    links: Sequence[str]
    known_links: Sequence[str]

    @classmethod
    def of(cls, answer: Neighbourhood, members: Collection[str]) -> Self:
        """Describe the node whose links are ``answer``."""

        def label(node: str) -> str:
            return str(answer.attributes.get(node, {}).get("label", node))

        question, neighbours = cls(answer.node), dict.fromkeys(answer.neighbours)
        question.label, question.links = label(answer.node), [*map(label, neighbours)]
        question.known_links = [label(other) for other in neighbours if other in members]
        told = sorted(answer.attributes.get(answer.node, {}).items())
        values = {name: _text(value) for name, value in told if name != "label"}
        question.text = {name: text for name, text in values.items() if text}
        return question


def review(
    store: Store,
    name: str,
    ask: Callable[[Question], bool | None],
    *,
    seeds: Iterable[object] | None = None,
    save_as: str | None = None,
    **options: Any,
) -> Community:
    """Return the community that all answers so far give. Each new one is stored before the next question."""
    if not callable(ask):
        raise UsageError("ask must be a function that takes a node's id, and returns True for a member.")
    source = StoredSource(store, name)
    named = _usual_seeds(store, source) if seeds is None else listed_nodes(seeds)
    known = [source.resolve(str(seed)).node for seed in named]
    if not known:
        raise UsageError(f"The crawl {quoted(name)} has no seeds. Name a node of the community to review (--seed).")

    members = {*known, *(node for node, yes in answers_about(reviews(source.record), known).items() if yes)}

    def ask_and_store(node: str) -> bool | None:
        yes = checked_answer(ask(Question.of(source.links(node), members)))
        if yes is not None:
            add_answer(store, name, known, node, yes)
        if yes:
            members.add(node)
        return yes

    return identify_in(store, name, source, known, "focus", save_as, {**options, "ask": ask_and_store})


def _usual_seeds(store: Store, source: StoredSource) -> list[str]:
    """Return the seeds that were reviewed last, or else the crawl's own."""
    reviewed = reviews(source.record)
    seeds = reviewed[-1].seeds if reviewed else all_seeds(store, source.record)
    excluded = set(source.excluded())
    return [seed for seed in dict.fromkeys(seeds) if seed not in excluded]


def _text(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(filter(None, map(_text, value)))
    return " ".join(value.split()) if isinstance(value, str) else ""

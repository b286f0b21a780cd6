"""Ask the user about the border of a community in a stored crawl, and keep the answers."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

from coterie._util.text import quoted
from coterie.answers import Neighbourhood
from coterie.community import Community
from coterie.errors import UsageError
from coterie.services.analyse.identifying import identify_in
from coterie.services.analyse.searching import checked_answer
from coterie.services.crawl.settings import listed_nodes

if TYPE_CHECKING:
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
    from coterie.services.analyse.stored_source import StoredSource
    from coterie.services.analyse.verdicts import Verdicts

    if not callable(ask):
        raise UsageError("ask must be a function that takes a node's id, and returns True for a member.")
    verdicts = Verdicts(store, name)
    verdicts.check_writable()
    source = StoredSource(store, name)
    known = [source.resolve(str(seed)).node for seed in (verdicts.seeds if seeds is None else listed_nodes(seeds))]
    if not known:
        raise UsageError(f"The crawl {quoted(name)} has no seeds. Name a node of the community to review (--seed).")

    def ask_and_store(node: str) -> bool | None:
        members = {*known, *(other for other, yes in verdicts.about(known).items() if yes)}
        if (yes := checked_answer(ask(Question.of(source.links(node), members)))) is not None:
            verdicts.add(known, node, yes)
        return yes

    return identify_in(store, name, source, known, "focus", save_as, {**options, "ask": ask_and_store})


def _text(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(filter(None, map(_text, value)))
    return " ".join(value.split()) if isinstance(value, str) else ""

"""Any source, with keyed hashes for its ids and none of its names or attributes."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

from coterie.answers import Answer, Fetched, Moved, Neighbourhood, Postponed, Profile, Profiles, Unavailable
from coterie.errors import NotFoundError, SourceError, UsageError
from coterie.sources.base import Source
from coterie.sources.keys import Key
from coterie.sources.meter import CrawlPaused, CrawlStopped, Meter

_KINDS: dict[str, type[Any]] = {kind.__name__: kind for kind in (Neighbourhood, Unavailable, Moved, Profile)}
_HASH = re.compile("[0-9a-f]{32}")
_METER_STOPS = ("budget", "interrupted", "max_time")
_WITHHELD = "The details are withheld, as they may name someone; to see them, try without --anonymize."


class Anonymous(Source):
    """Stands between ``source`` and the crawl, which thus never learns a real id.

    Each real answer travels sealed in the memo of the hidden one, so that the key's holder can resume.
    """

    def __init__(self, source: Source, key: Key) -> None:
        self.source, self.key = source, key
        self.directed, self.weighted, self.queued = source.directed, source.weighted, source.queued
        self.degree_batch, self.workers = source.degree_batch, source.workers
        self.direction, self.live = source.direction, source.live
        self.prices = {}
        self.disguise = lambda name: name if _HASH.fullmatch(name) else self._hide(name)
        self._real: dict[str, str] = {}
        self._hidden: dict[str, str] = {}
        self._seeds = 0

    @property
    def meter(self) -> Meter:
        """The meter that the real source charges."""
        return self.source.meter

    @meter.setter
    def meter(self, meter: Meter) -> None:
        self.source.meter = meter

    def id_of(self, node: object) -> str:
        with _withholding_details():
            return self.source.id_of(node)

    def resolve(self, seed: str) -> Profile:
        self._seeds += 1
        with _withholding_details(f"Seed number {self._seeds} cannot be used. {_WITHHELD}"):
            return self._hide_profile(self.source.resolve(seed))

    def find_id(self, name: str) -> str:
        with _withholding_details(f"An excluded node cannot be found. {_WITHHELD}"):
            return self._hide(self.source.find_id(name))

    def find_works(self, works: Sequence[str]) -> dict[str, str]:
        with _withholding_details():
            return self.source.find_works(works)

    def fetch(self, node: str, limit: int | None = None) -> Fetched | Postponed:
        with _withholding_details():
            answer = self.source.fetch(self._reveal(node), limit)
            if isinstance(answer, Postponed):
                # A host can be one person's.
                return Postponed(node, self.key.hide(answer.host)[:8], "it is in trouble")
            return self._hide_answer(answer)

    def settle(self, answer: Fetched) -> Fetched:
        with _withholding_details():
            if type(self.source).settle is Source.settle and all(name in self._real for name in _named(answer)):
                return answer
            return self._hide_answer(self.source.settle(self._unseal(answer.memo)))

    def profiles(self, nodes: Sequence[str]) -> list[Profile]:
        with _withholding_details():
            return [self._hide_profile(found) for found in self.source.profiles([*map(self._reveal, nodes)])]

    def recall(self, answer: Answer) -> None:
        real = self._opened(answer)
        with _withholding_details():
            self.source.recall(real)

    def revisit(self, answers: Sequence[Answer]) -> dict[str, Profile]:
        real = [self._opened(answer) for answer in answers]
        with _withholding_details():
            known = self.source.revisit(real)
        return {hidden: self._hide_profile(known.get(name) or Profile(name)) for hidden, name in self._real.items()}

    def refetch(self, nodes: Sequence[str]) -> None:
        with _withholding_details():
            self.source.refetch([*map(self._reveal, nodes)])

    def expect_attributes(self, names: Collection[str]) -> None:
        raise UsageError("An anonymised crawl knows no attributes, so it can be steered only by degree and by ids.")

    def host(self, node: str) -> str:
        return self.source.host(self._reveal(node))

    def rest(self, host: str) -> float:
        return self.source.rest(host)

    def price(self, node: str) -> float:
        return self.source.price(self._reveal(node))

    def roots(self) -> Iterator[str]:
        return map(self._hide, self.source.roots())

    def size(self) -> int | None:
        return self.source.size()

    def fingerprint(self) -> str | None:
        found = self.source.fingerprint()
        return found and self.key.hide(found)

    def close(self) -> None:
        self.source.close()

    def _opened(self, answer: Answer) -> Answer:
        """Return the real answer inside a hidden one, and learn its ids."""
        real: Answer
        if isinstance(answer, Profiles):
            real = Profiles([self._unseal(profile.memo) for profile in answer.profiles if profile.memo], answer.seeds)
        else:
            real = self._unseal(answer.memo)
        for name in _named(real):
            self._hide(name)
        return real

    def _hide(self, name: str) -> str:
        hidden = self._hidden.get(name)
        if hidden is None:
            hidden = self.key.hide(name)
            self._real[hidden] = name
            self._hidden[name] = hidden
        return hidden

    def _reveal(self, node: str) -> str:
        # A start that the source chose itself is in no sealed answer until it has been fetched.
        if node not in self._real and node not in self.roots():
            raise NotFoundError(f"The anonymised crawl has not seen the node {node}.")
        return self._real[node]

    def _hide_profile(self, profile: Profile) -> Profile:
        return replace(profile, node=self._hide(profile.node), attributes={}, memo=self._seal(profile))

    def _hide_answer(self, answer: Fetched) -> Fetched:
        node, memo = self._hide(answer.node), self._seal(answer)
        if isinstance(answer, Moved):
            return Moved(node, self._hide(answer.to), memo=memo)
        if isinstance(answer, Unavailable):
            return Unavailable(node, re.sub(rf"(?<!\w){re.escape(answer.node)}(?!\w)", "it", answer.reason), memo)
        return replace(answer, node=node, neighbours=[*map(self._hide, answer.neighbours)], attributes={}, memo=memo)

    def _seal(self, value: Fetched | Profile) -> str:
        value = _with_labels_only(value)
        return self.key.seal([type(value).__name__, *(getattr(value, field.name) for field in fields(value))])

    def _unseal(self, memo: str) -> Any:
        kind, *values = self.key.unseal(memo)
        return _KINDS[kind](*values)


def _with_labels_only(value: Fetched | Profile) -> Fetched | Profile:
    """Drop every attribute but the label, which some sources need to resume."""

    def label(attributes: Mapping[str, Any]) -> dict[str, Any]:
        return {name: text for name, text in attributes.items() if name == "label"}

    if isinstance(value, Neighbourhood):
        return replace(value, attributes={node: label(told) for node, told in value.attributes.items()})
    return value if isinstance(value, Unavailable) else replace(value, attributes=label(value.attributes))


def _named(answer: Answer) -> list[str]:
    if isinstance(answer, Profiles):
        return [profile.node for profile in answer.profiles]
    if isinstance(answer, Neighbourhood):
        return [answer.node, *answer.neighbours]
    return [answer.node, answer.to] if isinstance(answer, Moved) else [answer.node]


@contextmanager
def _withholding_details(otherwise: str | None = None) -> Iterator[None]:
    """Let no text out of the source but what it marks as ``public``: messages are logged and stored."""
    try:
        yield
    except CrawlStopped as stop:
        if stop.reason in _METER_STOPS:
            raise
        kind = CrawlPaused if isinstance(stop, CrawlPaused) else CrawlStopped
        raise kind(stop.reason, getattr(stop, "public", f"the source stopped it ({stop.reason})")) from None
    except Exception as error:
        message = getattr(error, "public", otherwise or f"The source raised {type(error).__name__}. {_WITHHELD}")
        raise (NotFoundError if isinstance(error, NotFoundError) else SourceError)(message) from None

"""Check what a user asks of a crawl, and put it in the crawl's own ids."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from coterie._util.text import quoted
from coterie.answers import Profile, Steering, id_problem
from coterie.errors import InputError, UsageError
from coterie.seen import Seen
from coterie.sources import Source
from coterie.sources.meter import CrawlStopped


def looked_up(names: Iterable[str], source: Source, seen: Seen) -> list[Profile]:
    """Return the nodes that ``names`` stand for. The source is asked only for those that the crawl has not seen."""
    with _refusing_stops("seeds"):
        return [
            Profile(seen.ids[seen.index[name]]) if name in seen.index else storable(source.resolve(name))
            for name in names
        ]


def storable(seed: Profile) -> Profile:
    """Return ``seed``, or refuse it if its id cannot be stored."""
    if problem := id_problem(seed.node):
        raise InputError(f"The seed {quoted(seed.node)} {problem}. Use a shorter id.")
    return seed


def exclusion(
    exclude: Sequence[str], where: str | None, seeds: Sequence[Profile], source: Source, seen: Seen
) -> Steering:
    """Return the steering that keeps nodes out. None of ``seeds`` may be among them."""
    with _refusing_stops("excluded nodes"):
        found = (seen.ids[seen.index[name]] if name in seen.index else source.find_id(name) for name in exclude)
        banned = list(dict.fromkeys(found))
    if both := {seed.node for seed in seeds}.intersection(banned):
        raise UsageError(f"The node {quoted(min(both))} is both a seed and excluded. Choose one.")
    return Steering(exclude=banned, where=where)


def expect_attributes(source: Source, names: Iterable[str]) -> None:
    """Ask the source for those of ``names`` that the crawl does not know by itself."""
    if wanted := set(names) - ({"degree", "id"} if source.disguise is None else {"degree"}):
        source.expect_attributes(wanted)


@contextmanager
def _refusing_stops(what: str) -> Iterator[None]:
    try:
        yield
    except CrawlStopped as stop:
        raise InputError(f"The {what} could not be looked up, as {stop}.") from None

"""Bring a crawl loop to the point that a stored crawl has reached, from its journal."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from coterie import progress
from coterie._util.text import did_you_mean, quoted
from coterie.answers import Fetched, Profile
from coterie.crawling import journal
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.crawling.revisiting import Earlier
from coterie.crawling.step import Step
from coterie.errors import NotFoundError
from coterie.services.crawl.privacy import real_settings
from coterie.services.opening.inputs import Kind, classify
from coterie.services.opening.sources import open_source
from coterie.sources import SOURCES, Source
from coterie.store import batches
from coterie.store.connection import Row, Store


def replay(store: Store, record: Row, crawler: Crawler) -> None:
    """Bring ``crawler`` to the end of the crawl's journal."""
    crawler.replay(each for _, records in _entries(store, record, crawler) for each in records)


def replayed(store: Store, record: Row, crawler: Crawler) -> Iterator[tuple[Row, list[Step]]]:
    """Yield each entry of the crawl's journal with the steps that ``crawler`` takes for it."""
    return ((entry, list(crawler.replayed(records))) for entry, records in _entries(store, record, crawler))


def replayed_snapshot(store: Store, record: Row, crawler: Crawler) -> tuple[Earlier, list[tuple[int, float]]]:
    """Replay a crawl that is to be refreshed. Return its answers, and the visited nodes with their scores."""
    events, visits = [], []
    for entry, steps in replayed(store, record, crawler):
        stored_at = _stored_at(entry)
        events += [(step.answer, stored_at) for step in steps]
        visits += [(step.node, step.score) for step in steps if step.is_visit]
    return Earlier(events), visits


def earlier_snapshot(store: Store, name: str) -> Earlier:
    """Return the answers in the journal of a crawl that is being refreshed. There are none if it was deleted."""
    return Earlier(
        (event, _stored_at(entry))
        for entry in batches.journal(store, name)
        for event, _, _ in journal.unpack(entry["answers"])
    )


def without_source(record: Row) -> Crawler:
    """Return a new loop for a stored crawl, which can replay it and be steered, but can make no request."""
    text, stored = real_settings(record, {})
    given, stand_in = classify(text), _Absent()
    stand_in.directed, stand_in.weighted = record["directed"], record["weighted"]
    stand_in.workers = getattr(SOURCES.get(given.word), "workers", 1) if given.kind is Kind.REGISTERED else 1
    plan = Plan.from_parameters(stored)
    crawler = Crawler(open_source(stand_in, {"anonymize": "sealed" in record}), plan)
    stand_in.ids = crawler.seen.ids
    stand_in.meter.requests, stand_in.meter.cost = record["requests"], record["cost"]
    return crawler


def _entries(store: Store, record: Row, crawler: Crawler) -> Iterator[tuple[Row, Iterator[journal.Record]]]:
    with progress.task("Reading the crawl so far", record["visited"]) as update:
        for entry in batches.journal(store, record["name"]):
            yield entry, journal.unpack(entry["answers"])
            update(len(crawler.seen.order))


def _stored_at(entry: Row) -> float:
    return float(entry["written_at"].to_native().timestamp())


class _Absent(Source):
    ids: Collection[str] = ()

    def fetch(self, node: str, limit: int | None = None) -> Fetched:
        raise NotFoundError(f"The node {quoted(node)} is not in the crawl's journal.")

    def resolve(self, seed: str) -> Profile:
        raise NotFoundError(f"The crawl has not seen the node {quoted(seed)}.{did_you_mean(seed, self.ids)}")

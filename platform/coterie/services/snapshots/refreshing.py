"""Take a new snapshot of the nodes of a stored crawl."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from coterie._util.options import accepted
from coterie._util.text import quoted
from coterie.answers import Profile, Steering
from coterie.crawling.history import as_earlier, is_import
from coterie.crawling.loop import Crawler
from coterie.errors import InputError, UsageError
from coterie.services.crawl.crawling import store_crawl
from coterie.services.crawl.fixed_settings import resumed_settings, source_again
from coterie.services.crawl.privacy import real_settings
from coterie.services.crawl.replaying import replayed_snapshot, without_source
from coterie.services.opening.sources import open_source, option_owners
from coterie.store import crawls
from coterie.store.connection import Row, Store


def refresh(
    store: Store,
    name: str,
    new_name: str,
    *,
    skip_unchanged: bool = False,
    source: Any = None,
    max_nodes: int | None = None,
    budget: float | None = None,
    **options: Any,
) -> Row:
    """Fetch the visited nodes of ``name`` again, in their order, into a new crawl, and return its record.

    The new crawl has the settings, the steering, the given names and the answers of the old one. It stops after
    those nodes unless ``max_nodes`` is given, and ``resume`` with a higher limit goes on from there.
    """
    record = crawls.get_crawl(store, name)
    crawls.require_free(store, new_name)
    if is_import(record):
        raise UsageError(f"{quoted(name)} was imported whole. Import its source again under a new name, then use diff.")
    if not record["visited"]:
        raise InputError(f"The crawl {quoted(name)} has visited no node, so there is nothing to refresh. Resume it.")
    text, stored = real_settings(record, options)
    given = source_again(record, text, source, "refresh")
    plan, source_options = resumed_settings(given, stored, options, moved=source is not None)
    if any("max_age" in accepted(owner) for owner in option_owners(given)) and source_options.get("cache"):
        # What the cache holds is the old snapshot, so it may answer only once the service has confirmed it.
        source_options["max_age"] = options.get("max_age") or 0
    limit = record["visited"] if max_nodes is None else max_nodes
    plan = replace(plan, max_nodes=limit, budget=budget, exclude=(), where=None)
    old = without_source(record)
    earlier, visits = replayed_snapshot(store, record, old)
    with open_source(given, source_options, store) as opened:
        if (opened.directed, opened.weighted) != (record["directed"], record["weighted"]):
            raise InputError(f"The source no longer has the direction and weights of {quoted(name)}. Crawl it anew.")
        if skip_unchanged and not opened.degree_batch:
            raise UsageError("This source cannot be asked for counts in batches. Leave out --skip-unchanged.")
        crawler = Crawler(opened, plan)
        crawler.earlier = earlier if skip_unchanged else None
        known, ids = opened.revisit(earlier.answers), old.seen.ids
        crawler.begin_with(
            Steering(
                seeds=[known.get(ids[node]) or Profile(ids[node]) for node in dict.fromkeys(old.seen.seeds)],
                exclude=sorted(old.rules.banned),
                where=old.rules.condition.text if old.rules.condition else None,
                by="refresh",
                revisit=[known.get(ids[node]) or Profile(ids[node]) for node, _ in visits],
                scores=[score for _, score in visits],
                check_counts=skip_unchanged,
                then_stop=max_nodes is None,
            )
        )
        inherited = {"refreshed_from": name, "earlier": as_earlier(record)}
        inherited |= {key: record[key] for key in ("given_names", "name_choices", "answers") if key in record}
        return store_crawl(store, new_name, crawler, given, source_options, **inherited)

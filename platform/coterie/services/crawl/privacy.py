"""Keep what names someone out of an anonymised crawl's record: its seeds, its source and their options."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from coterie._util.text import quoted
from coterie.crawling.loop import Crawler
from coterie.errors import UsageError
from coterie.services.opening.inputs import Input, with_absolute_paths
from coterie.services.opening.sources import configured, wants_anonymity
from coterie.store.connection import Row


def stored_settings(crawler: Crawler, source: Input, options: Mapping[str, Any], before: Row | None = None) -> Row:
    """Return the properties ``source`` and ``parameters``. An anonymised crawl has the real ones in ``sealed``."""
    text, parameters = source.text, {**asdict(crawler.plan), "source_options": with_absolute_paths(options)}
    if from_file := configured(source, options):
        parameters["configured"] = from_file
    if not wants_anonymity(options):
        return {"source": text, "parameters": parameters}
    from coterie.sources.keys import load_key

    public = {
        "seeds": before["parameters"]["seeds"] if before else crawler.seeds,
        "options": {name: value for name, value in crawler.plan.options.items() if isinstance(value, int | float)},
        "source_options": {"anonymize": True},
        "configured": {},
        "exclude": [],
    }
    return {
        "source": source.anonymous_text,
        "parameters": parameters | public,
        "sealed": load_key().seal([text, parameters]),
    }


def real_settings(record: Row, options: Mapping[str, Any]) -> tuple[str, Row]:
    """Return the source and parameters of a stored crawl, which is to be resumed with ``options``."""
    if options.get("anonymize") is not None and wants_anonymity(options) != ("sealed" in record):
        raise UsageError(f"Whether {quoted(record['name'])} is anonymised cannot change. Start a new crawl.")
    if "sealed" not in record:
        return record["source"], dict(record["parameters"])
    from coterie.sources.keys import load_key

    source, parameters = load_key(create=False).unseal(record["sealed"])
    return source, parameters

"""The choices by which a stored crawl's communities are named. They are kept with the crawl, and hold everywhere."""

from __future__ import annotations

import json

from coterie.analysis.naming.choices import Choices
from coterie.graph import Graph
from coterie.services.stored import StoredCrawl
from coterie.store.crawls import all_crawls

_KEPT = ("attributes", "stop_words", "synonyms")


def choices_of(crawl: StoredCrawl) -> Choices:
    """Return what the user has chosen, and the properties that write-back has put on the crawl's source."""
    from_store = crawl.record["source"].startswith("neo4j:")
    records = all_crawls(crawl.store) if from_store else []
    results = sorted({key for record in records for key in record.get("written_back", ())})
    return Choices(**json.loads(crawl.record.get("name_choices", "{}")), results=results)


def choices_for(crawl: StoredCrawl, part: Graph, attributes: bool = True) -> Choices:
    """Return the choices for communities that are found in a ``part`` of the crawl, and are not stored."""
    return choices_of(crawl).among(part.attributes) if attributes else Choices(attributes=False)


def keep_choices(crawl: StoredCrawl, choices: Choices) -> None:
    """Store the choices with the crawl."""
    text = json.dumps({key: getattr(choices, key) for key in _KEPT})
    crawl.store.write("names/choose", crawl=crawl.name, choices=text)

"""The answers of reviews, as a crawl's property ``answers``. Each is about the community of some seeds."""

from __future__ import annotations

import json
import time
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from coterie.store.connection import Row, Store


@dataclass(frozen=True)
class Review:
    """Whether nodes are in the community of ``seeds``, in the order in which that was first said."""

    seeds: list[str]
    answers: dict[str, bool]


def reviews(record: Row) -> list[Review]:
    """Return the reviews of a crawl, the latest last. One that returns to a community builds on the earlier answers."""
    found: list[Review] = []
    for answer in map(json.loads, record.get("answers") or ()):
        if not found or found[-1].seeds != answer["seeds"]:
            found.append(Review(answer["seeds"], answers_about(found, answer["seeds"])))
        found[-1].answers[answer["node"]] = answer["member"]
    return found


def answers_about(reviewed: Sequence[Review], seeds: Collection[str]) -> dict[str, bool]:
    """Return the latest answers about a community that is known to hold one of ``seeds``."""
    for review in reversed(reviewed):
        if any(seed in review.seeds or review.answers.get(seed) for seed in seeds):
            return dict(review.answers)
    return {}


def add_answer(store: Store, crawl: str, seeds: Sequence[str], node: str, member: bool) -> None:
    """Store whether ``node`` is in the community of ``seeds``."""
    store.write("answers/add", crawl=crawl, answer=as_text(seeds, node, member, time.time()))


def confirm(store: Store, record: Row, nodes: Iterable[str]) -> None:
    """Turn the latest review's "no" about any of ``nodes`` into a "yes"."""
    for review in reviews(record)[-1:]:
        for node in nodes:
            if review.answers.get(node) is False:
                add_answer(store, record["name"], review.seeds, node, True)


def as_text(seeds: Sequence[str], node: str, member: bool, at: float | None = None) -> str:
    """Return an answer as it is stored. ``at`` is its Unix time."""
    return json.dumps({"seeds": list(seeds), "node": node, "member": member, "at": at})

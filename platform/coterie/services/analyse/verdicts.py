"""What the user has said about the nodes of a stored crawl: seeds, exclusions, and the answers of reviews."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from coterie._util.text import quoted
from coterie.answers import Moved, Neighbourhood, Profiles
from coterie.crawling import journal
from coterie.errors import ConflictError
from coterie.partition import Partition
from coterie.services.crawl.steering import steer
from coterie.store import batches, crawls
from coterie.store.connection import Store
from coterie.store.partitions import list_partitions, save_partition

_REVIEW, _NEW_SEEDS = "review", "review --seed"


class Verdicts:
    """The answers are changes of the crawl's course: a yes adds a seed, and a no excludes.

    Each answer is about the community of the seeds that were under review at the time. An import has no course, so
    it keeps the same changes in the parameters of a partition called ``review``, which holds the known members.
    """

    def __init__(self, store: Store, name: str) -> None:
        self._store, self._name = store, name
        record = crawls.get_crawl(store, name)
        self._imported = record["strategy"] == crawls.IMPORT
        self._changes: list[dict[str, Any]] = json.loads(record.get("steering", "[]"))
        self._name_taken = False
        for partition in list_partitions(store, name) if self._imported else ():
            if partition["name"] == _REVIEW:
                self._name_taken = partition["method"] != _REVIEW
                self._changes = [] if self._name_taken else partition["parameters"]["changes"]

    @property
    def seeds(self) -> list[str]:
        """The seeds that were reviewed last, or else the crawl's own."""
        return self._subjects()[-1][0]

    def about(self, seeds: Sequence[str]) -> dict[str, bool]:
        """Return the answers about the community that is known to hold one of ``seeds``, in the order given."""
        for known, answers in reversed(self._subjects()) if self._changes else ():
            if any(seed in known or answers.get(seed) for seed in seeds):
                return answers
        return {}

    def excluded(self) -> list[str]:
        """Return the nodes that the crawl excludes, other than by a review."""
        if not self._changes or self._imported:
            return []
        by = {node: change["by"] for change in self._changes for node in change["exclude"]}
        return [node for (node,) in self._store.stream("nodes_excluded", crawl=self._name) if by.get(node) != _REVIEW]

    def check_writable(self) -> None:
        """Refuse, before any question is asked, if the answers could not be kept."""
        if self._name_taken:
            raise ConflictError(
                f"The answers for {quoted(self._name)} are kept in a partition called 'review', and it has another "
                "of that name. Delete that partition first."
            )
        if crawls.get_crawl(self._store, self._name)["status"] == "running":
            raise ConflictError(f"Another process is writing the crawl {quoted(self._name)}. Stop it first (Ctrl-C).")

    def add(self, seeds: Sequence[str], node: str, yes: bool) -> None:
        """Store whether ``node`` is in the community of ``seeds``."""
        if set(seeds) != set(self.seeds):
            self._store_change(_NEW_SEEDS, seeds, [])
        self._store_change(_REVIEW, [node] if yes else [], [] if yes else [node])

    def _store_change(self, by: str, seeds: Sequence[str], exclude: Sequence[str]) -> None:
        self._changes.append({"by": by, "seeds": list(seeds), "exclude": list(exclude)})
        if not self._imported:
            steer(self._store, self._name, seeds=seeds, exclude=exclude, by=by)
            return
        known, answers = self._subjects()[-1]
        members = Partition.from_groups([{*known, *(node for node, yes in answers.items() if yes)}])
        save_partition(self._store, self._name, _REVIEW, members, _REVIEW, {"changes": self._changes})

    @cached_property
    def _first(self) -> list[str]:
        return [] if self._imported else _first_seeds(self._store, self._name)

    def _subjects(self) -> list[tuple[list[str], dict[str, bool]]]:
        """Return the seeds and the answers of each community that was reviewed, the latest last."""
        subjects: list[tuple[list[str], dict[str, bool]]] = [(list(self._first), {})]
        for change in self._changes:
            seeds, answers = subjects[-1]
            if change["by"] == _NEW_SEEDS:
                same = (old for known, old in reversed(subjects) if set(known).intersection(change["seeds"]))
                subjects.append((list(change["seeds"]), dict(next(same, {}))))
            elif change["by"] == _REVIEW:
                answers |= dict.fromkeys(change["seeds"], True) | dict.fromkeys(change["exclude"], False)
            else:
                # A later word from `resume` overrules an answer.
                seeds[:] = [seed for seed in dict.fromkeys(seeds + change["seeds"]) if seed not in change["exclude"]]
                for node in (*change["seeds"], *change["exclude"]):
                    answers.pop(node, None)
                answers |= dict.fromkeys(change["seeds"], True) if answers else {}
        return subjects


def _first_seeds(store: Store, name: str) -> list[str]:
    """Return the ids that the source gave to the crawl's seeds, which may have been typed as names or old addresses."""
    seeds: list[str] = []
    for entry in batches.journal(store, name):
        for event, _, _ in journal.unpack(entry["answers"]):
            if isinstance(event, Profiles) and event.seeds:
                seeds = [profile.node for profile in event.profiles]
            elif isinstance(event, Moved) and event.node in seeds:
                seeds[seeds.index(event.node)] = event.to
            elif isinstance(event, Neighbourhood) and event.node not in seeds:
                return seeds
    return seeds

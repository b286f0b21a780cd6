"""The part of migration 4 that Cypher cannot do: move the answers that release 0.2.0 kept as steering.

There, a "yes" was a turn that added a seed, and a "no" one that excluded a node. The seeds stay, as the crawl went by
them. The exclusions are lifted, here in what is stored and in ``crawling.journal`` for every replay.
"""

from __future__ import annotations

import json
from collections.abc import Sequence

from coterie.store.answers import Review, as_text
from coterie.store.batches import first_seeds
from coterie.store.connection import Row, Store

_ANSWER, _NEW_SEEDS = "review", "review --seed"


def move_answers(store: Store) -> None:
    """Move the answers of every crawl that has some. It is safe to run again."""
    for row in store.read("migrations/find_reviews"):
        if row["parameters"]:
            found = _reviews([], json.loads(row["parameters"])["changes"])
            refused, steering = [], None
        else:
            turns = json.loads(row["steering"])
            found = _reviews(first_seeds(store, row["crawl"]), turns)
            refused = _only_refused(turns)
            steering = json.dumps([turn for turn in turns if not (turn["by"] == _ANSWER and turn["exclude"])])
        answers = [as_text(each.seeds, node, member) for each in found for node, member in each.answers.items()]
        store.write("migrations/move_answers", crawl=row["crawl"], answers=answers, refused=refused, steering=steering)


def _reviews(seeds: list[str], turns: Sequence[Row]) -> list[Review]:
    found = [Review(seeds, {})]
    for turn in turns:
        latest = found[-1]
        if turn["by"] == _NEW_SEEDS:
            same = (old.answers for old in reversed(found) if set(old.seeds).intersection(turn["seeds"]))
            found.append(Review(turn["seeds"], dict(next(same, {}))))
        elif turn["by"] == _ANSWER:
            latest.answers.update(dict.fromkeys(turn["seeds"], True))
            latest.answers.update(dict.fromkeys(turn["exclude"], False))
        else:
            # A later word from `resume` overruled an answer.
            named = dict.fromkeys(latest.seeds + turn["seeds"])
            latest.seeds[:] = [seed for seed in named if seed not in turn["exclude"]]
            for node in (*turn["seeds"], *turn["exclude"]):
                latest.answers.pop(node, None)
            if latest.answers:
                latest.answers.update(dict.fromkeys(turn["seeds"], True))
    return found


def _only_refused(turns: Sequence[Row]) -> list[str]:
    """Return the nodes that are excluded by an answer, and by nothing else."""
    excluded_by: dict[str, set[str]] = {}
    for turn in turns:
        for node in turn["seeds"]:
            excluded_by.pop(node, None)
        for node in turn["exclude"]:
            excluded_by.setdefault(node, set()).add(turn["by"])
    return [node for node, causes in excluded_by.items() if causes == {_ANSWER}]

"""Bring a source's answer into the one form that the crawl loop relies on."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from dataclasses import replace

from coterie._util.text import quoted
from coterie.answers import Neighbourhood, id_problem
from coterie.errors import InputError


def normalised(answer: Neighbourhood) -> Neighbourhood:
    """Put the links in id order, without repeats and self-links.

    A neighbour whose id cannot be stored is left out and the list is marked as cut short: one absurd link on a remote
    page must not end a crawl for good.
    """
    first: dict[tuple[str, bool], int] = {}
    dropped = False
    for entry, other in enumerate(answer.neighbours):
        if answer.weights is not None and not 0 <= answer.weights[entry] < math.inf:
            raise InputError(
                f"The edge {quoted(answer.node)} - {quoted(other)} has weight {answer.weights[entry]:g}, but weights "
                "must be finite and not negative. Correct it in the source, or crawl without weights."
            )
        if id_problem(other):
            dropped = True
        elif other != answer.node:
            first.setdefault((other, bool(answer.incoming and answer.incoming[entry])), entry)
    return answer.select([first[link] for link in sorted(first)], truncated=dropped)


def renamed(answer: Neighbourhood, current: Callable[[str], str]) -> Neighbourhood:
    """Call merged neighbours by their ``current`` ids, so that a node listed under two names is linked once."""
    neighbours = [current(other) for other in answer.neighbours]
    if neighbours == answer.neighbours:
        return answer
    result = normalised(replace(answer, neighbours=neighbours))
    if answer.degree == len(neighbours):
        result.degree = len(result.neighbours)
    return result


def capped(answer: Neighbourhood, limit: int, random_seed: int) -> Neighbourhood:
    """Keep a sample of ``limit`` links, which depends only on the node and the random seed."""
    if len(answer.neighbours) <= limit:
        return answer
    sample = random.Random(f"{random_seed}:{answer.node}").sample(range(len(answer.neighbours)), limit)
    return answer.select(sorted(sample), truncated=True)

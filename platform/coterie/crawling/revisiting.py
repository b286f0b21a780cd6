"""What an earlier snapshot knew, for a crawl that visits the same nodes again."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from coterie.answers import Answer, Event, Neighbourhood, Postponed, Profiles, Steering
from coterie.strategies.seen import Seen


class Earlier:
    """The answers of an earlier crawl, each with the Unix time at which it was stored."""

    def __init__(self, events: Iterable[tuple[Event, float]]) -> None:
        self.answers: list[Answer] = []
        self._lists: dict[str, Neighbourhood] = {}
        self._counts: dict[str, int] = {}
        for event, stored_at in events:
            if isinstance(event, Postponed):
                continue
            self.answers.append(Profiles(event.nodes) if isinstance(event, Steering) else event)
            if isinstance(event, Neighbourhood):
                self._lists[event.node] = replace(event, fetched_at=event.fetched_at or stored_at)
            elif isinstance(event, Profiles):
                self._counts |= {each.node: each.degree for each in event.profiles if each.degree is not None}

    def unchanged(self, node: int, seen: Seen) -> Neighbourhood | None:
        """Return a node's earlier list if the count that the source now gives for it is the same.

        A service's count may include links that its lists hide, so it is compared with its earlier count if any.
        """
        old = self._lists.get(seen.ids[node])
        if old is None or not seen.profiled[node] or seen.degree[node] is None:
            return None
        if seen.degree[node] != self._counts.get(old.node, len(old.neighbours) if old.degree is None else old.degree):
            return None
        told = {
            other: {name: seen.attributes[name].get(seen.index.get(other, -1), value) for name, value in values.items()}
            for other, values in old.attributes.items()
        }
        # The counts that came with the list may have changed since.
        bare = replace(old, degrees=None, strengths=None, reverse_degrees=None, reverse_strengths=None)
        return replace(bare, reverse_degree=None, attributes=told, carried_over=True)

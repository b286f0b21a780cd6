"""What an earlier snapshot knew, for a crawl that visits the same nodes again."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from coterie.answers import Answer, Event, Neighbourhood, Postponed, Profiles, Steering
from coterie.seen import Seen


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

    def unchanged(self, node: int, seen: Seen, judged: Collection[str]) -> Neighbourhood | None:
        """Return a node's earlier list if the count that the source now gives for it is the same.

        A service's count may include links that its lists hide, so it is compared with its earlier count if any.
        The attributes that are ``judged`` by a condition must be new, so a node that lacks one is fetched.
        """
        old = self._lists.get(seen.ids[node])
        if old is None or not seen.profiled[node] or seen.degree[node] is None:
            return None
        if seen.degree[node] != self._counts.get(old.node, len(old.neighbours) if old.degree is None else old.degree):
            return None
        if any(node not in seen.attributes[name] or name == "label" for name in {*judged} - {"id", "degree"}):
            return None
        told = {other: _newest(values, seen, other, judged) for other, values in old.attributes.items()}
        # The counts that came with the list may have changed since.
        bare = replace(old, degrees=None, strengths=None, reverse_degrees=None, reverse_strengths=None)
        return replace(bare, reverse_degree=None, attributes=told, carried_over=True)


def _newest(old: Mapping[str, Any], seen: Seen, name: str, judged: Collection[str]) -> dict[str, Any]:
    node = seen.index.get(name, -1)
    return {key: seen.attributes[key].get(node, value) for key, value in old.items() if key not in judged}

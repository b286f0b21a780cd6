"""Turn the steps of a crawl into batches for the store."""

from __future__ import annotations

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from coterie.answers import OPTED_OUT, Moved, Neighbourhood, Profiles, Steering, Unavailable
from coterie.crawling import journal
from coterie.crawling.labels import Relabel
from coterie.crawling.step import Step
from coterie.seen import Seen
from coterie.store.batches import Batch
from coterie.store.connection import Row
from coterie.store.properties import to_properties

_RELABEL_ROWS = 20_000
_NONE = -1


class Changes:
    """Knows what is stored, and so what each further group of steps must write.

    ``stored`` gives the live communities of a resumed crawl as ``(number, complete, member ids)``, and ``frontier``
    is its stored count: a strategy may have named nodes since, which are then still to be written.
    """

    def __init__(self, seen: Seen, stored: Iterable[Sequence[Any]] = (), frontier: int | None = None) -> None:
        self._seen = seen
        self._known = len(seen.ids) - max(0, 0 if frontier is None else seen.frontier - frontier)
        communities = list(stored)
        self._labels = array("q", [_NONE]) * len(seen.ids)
        self._sizes: Counter[int] = Counter()
        for number, _, members in communities:
            for node in map(seen.index.__getitem__, members):
                self._labels[node] = number
                self._sizes[number] += 1
        self._complete = {number for number, complete, _ in communities if complete}

    def of_steps(self, steps: Sequence[Step]) -> list[Batch]:
        """Return the batch for the next ``steps``, with their journal entry.

        If they move very many earlier nodes to other communities, those moves follow in batches of their own. A crash
        may lose these, and ``resume`` then makes them again.
        """
        batch, last = Batch(), steps[-1]
        changed: dict[int, Row] = defaultdict(dict)
        relabel = Relabel({})
        for step in steps:
            self._note(step, changed, batch)
            if step.relabel is not None:
                relabel.moves.update(step.relabel.moves)
                relabel.complete.update(step.relabel.complete)
        visits = [step for step in steps if step.is_visit]
        later = {}
        if len(relabel.moves) > len(visits) + _RELABEL_ROWS:
            later, relabel.moves = relabel.moves, {node: relabel.moves[node] for node in changed.keys() & relabel.moves}
        self._fill(batch, changed, relabel, [edge for step in steps for edge in step.edges], last.known)
        batch.totals |= {"visited": last.visited, "frontier": last.frontier, "edges": last.edge_count}
        batch.totals |= {"requests": last.requests, "cost": last.cost}
        for step in steps:
            batch.totals |= step.totals
        batch.journal = {
            "answers": journal.pack((step.answer, step.score, step.cost) for step in steps),
            "ids": [self._seen.ids[step.node] for step in visits[-10:]],
            "costs": [step.cost for step in visits],
            "frontiers": [step.frontier for step in visits],
        }
        return [batch, *self._of_moves(later)]

    def of_labels(self, relabel: Relabel) -> Iterator[Batch]:
        """Yield the batches that make the stored live labels equal to ``relabel``."""
        yield from self._of_moves(relabel.moves)
        complete = dict.fromkeys(self._complete, False) | relabel.complete
        if flags := {number: flag for number, flag in complete.items() if flag != (number in self._complete)}:
            yield self._fill(Batch(), defaultdict(dict), Relabel({}, flags), [], self._known)

    def _of_moves(self, moves: Mapping[int, int]) -> Iterator[Batch]:
        remaining = iter(moves.items())
        while some := dict(islice(remaining, _RELABEL_ROWS)):
            if some := self._differing(some):
                yield self._fill(Batch(), defaultdict(dict), Relabel(some), [], self._known)

    def _differing(self, moves: Mapping[int, int]) -> dict[int, int]:
        labels = self._labels
        labels.extend([_NONE] * (len(self._seen.ids) - len(labels)))
        return {node: number for node, number in moves.items() if labels[node] != number}

    def _note(self, step: Step, changed: dict[int, Row], batch: Batch) -> None:
        answer, index = step.answer, self._seen.index
        described: Mapping[str, Mapping[str, Any]] = {}
        if isinstance(answer, Neighbourhood):
            described = answer.attributes
            if step.is_visit:
                changed[step.node] |= {"state": "visited", "visit_order": step.visited - 1, "score": step.score}
                if answer.truncated:
                    changed[step.node]["truncated"] = True
                if answer.carried_over:
                    changed[step.node]["carried_over"] = True
                if answer.fetched_at is not None:
                    changed[step.node]["fetched_at"] = datetime.fromtimestamp(answer.fetched_at, UTC)
        elif isinstance(answer, Unavailable):
            changed[step.node] |= {"state": "unavailable", "reason": answer.reason}
            if answer.reason == OPTED_OUT:
                told = to_properties(dict.fromkeys(list(self._seen.attributes), ""))
                changed[step.node] |= dict.fromkeys(told) | {"label": answer.node}
        elif isinstance(answer, Moved):
            batch.merged.append((answer.node, answer.to))
            described = {answer.to: answer.attributes}
        elif isinstance(answer, Profiles):
            described = {profile.node: profile.attributes for profile in answer.profiles}
        elif isinstance(answer, Steering):
            described = {profile.node: profile.attributes for profile in answer.nodes}
        for node in step.reopened:
            changed[node] |= {"state": "frontier", "reason": None}
        for node, reason in step.exclusions:
            changed[node]["excluded"] = reason
        for name, attributes in described.items():
            if attributes and (node := index.get(name, step.known)) < step.known and self._seen.ids[node] == name:
                changed[node] |= to_properties(attributes)
        for node, degree, strength, reverse in step.degrees:
            changed[node]["reverse_degree" if reverse else "degree"] = degree
            if strength is not None:
                changed[node]["reverse_strength" if reverse else "strength"] = strength

    def _fill(
        self, batch: Batch, changed: dict[int, Row], relabel: Relabel, edges: list[tuple[int, int, float]], known: int
    ) -> Batch:
        ids, first = self._seen.ids, self._known
        moves = self._differing(relabel.moves)
        for node, number in moves.items():
            changed[node]["community"] = number
        batch.new = [
            {"id": ids[node], "label": ids[node], "state": "frontier", **changed.get(node, {})}
            for node in range(first, known)
        ]
        updated = [node for node in changed if node < first]
        place = {node: at for at, node in enumerate([*range(first, known), *updated])}
        batch.changes = [changed[node] for node in updated]
        batch.tails = [place.setdefault(tail, len(place)) for tail, _, _ in edges]
        batch.heads = [place.setdefault(head, len(place)) for _, head, _ in edges]
        batch.weights = [float(weight) for _, _, weight in edges]
        batch.old = [ids[node] for node in islice(place, known - first, None)]
        self._move(batch, moves, place, relabel.complete)
        self._known = known
        return batch

    def _move(self, batch: Batch, moves: dict[int, int], place: dict[int, int], complete: dict[int, bool]) -> None:
        flipped = {number for number, flag in complete.items() if flag != (number in self._complete)}
        self._complete ^= flipped
        touched = flipped & self._sizes.keys()
        for node, number in moves.items():
            if (before := self._labels[node]) != _NONE:
                batch.leaving.append(place[node])
                self._sizes[before] -= 1
                touched.add(before)
            self._labels[node] = number
            self._sizes[number] += 1
            touched.add(number)
            batch.members.setdefault(number, []).append(place[node])
        for number in touched:
            batch.communities[number] = {"size": self._sizes[number], "complete": number in self._complete}
            if not self._sizes[number]:
                del self._sizes[number]
        batch.totals["communities"] = len(self._sizes)

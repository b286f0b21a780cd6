"""Find the traits that a community has more often than chance explains."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammaln

from coterie.analysis.naming.phrases import spelling, stems
from coterie.analysis.naming.traits import Traits
from coterie.analysis.text.words import words

LEVEL = 0.02
"""The greatest chance that a community whose members' attributes are random gets any evidence."""

_WHOLE_LEVEL = 0.001
_KEPT = 80


@dataclass(frozen=True, eq=False)
class Finding:
    """Of the ``of`` members with an attribute, ``count`` have a trait, as ``total`` of all ``known`` nodes do.

    ``p`` allows for the number of comparisons.
    """

    traits: Traits
    column: int
    rows: Any
    count: int
    total: int
    p: float

    @property
    def kind(self) -> str:
        """The kind of trait."""
        return self.traits.kind

    @property
    def term(self) -> str:
        """The trait, as it was counted."""
        return self.traits.values[self.column]

    @property
    def share(self) -> float:
        """The share of the members that have the trait."""
        return self.count / len(self.rows)

    @property
    def elsewhere(self) -> float:
        """The share of the other nodes that have it."""
        return (self.total - self.count) / max(len(self.traits.nodes) - len(self.rows), 1)

    @property
    def fit(self) -> float:
        """How nearly the trait's holders and the members are the same nodes: the F1 score."""
        return 2 * self.count / (len(self.rows) + self.total)

    @cached_property
    def holders(self) -> frozenset[int]:
        """The members that have the trait, as positions in the graph."""
        return frozenset(self.traits.nodes[self._holding].tolist())

    @cached_property
    def all_holders(self) -> frozenset[int]:
        """All nodes that have the trait."""
        return frozenset(self.traits.nodes[self.traits.rows_with(self.column)].tolist())

    @cached_property
    def stems(self) -> set[str]:
        """Rough stems of the trait's words, or the trait itself if it has none."""
        return stems(self.term) or {self.term}

    @cached_property
    def value(self) -> str:
        """The trait, as people write it."""
        if self.kind != "words":
            return self.term
        return spelling(self.term, (self.traits.raw[row] for row in self._holding.tolist()))

    @property
    def is_first_name(self) -> bool:
        """Whether this is a word that begins short labels, here and elsewhere, as "Thomas" does."""
        if self.traits.attribute != "label" or " " in self.term or self.count > 0.75 * self.total:
            return False
        labels = [words(self.traits.raw[row]) for row in self._holding.tolist()]
        first = sum(label[:1] == [self.term] and 2 <= len(label) <= 3 for label in labels)
        return first >= 0.6 * len(labels) and not self.value.isupper()

    @cached_property
    def _holding(self) -> Any:
        return np.intersect1d(self.traits.rows_with(self.column), self.rows, assume_unique=True)

    def as_row(self) -> dict[str, Any]:
        """Return the finding as JSON values, with a ``text`` for people."""
        attribute, counts = self.traits.attribute, f"{self.count:,} of {len(self.rows):,}"
        row = {"kind": self.kind, "attribute": attribute, "value": self.value, "count": self.count}
        row |= {"of": len(self.rows), "elsewhere": round(self.elsewhere, 4), "p": float(f"{self.p:.2g}")}
        rest = f"{self.elsewhere:.0%} elsewhere"
        if self.kind == "number":
            numbers = np.asarray(self.traits.raw)
            median, others = float(np.median(numbers[self.rows])), float(np.median(np.delete(numbers, self.rows)))
            text = f"{self.value} {attribute} ({counts}; median {median:.6g}, {others:.6g} elsewhere)"
            return row | {"median": median, "median_elsewhere": others, "text": text}
        subject = f'"{self.value}"' if self.kind == "words" else f"{attribute} = {self.value}"
        return row | {"text": f"{subject} ({counts}, {rest})"}


def findings(members: Any, all_traits: Sequence[Traits]) -> dict[int, list[Finding]]:
    """Return the findings of each row of ``members``, a sparse matrix of communities by nodes, the best fit first.

    Each trait gets Fisher's exact test, one-sided. ``LEVEL`` is shared equally among the attributes, and each share
    among the attribute's traits (Bonferroni). A community of two or three can never pass that. So once a category is
    beyond doubt tied to the partition as a whole, a value that over 80% of a community's members have counts too.
    """
    found: dict[int, list[Finding]] = {}
    tested = [traits for traits in all_traits if len(traits.values)]
    for traits in tested:
        for community, finding in _findings(members[:, traits.nodes].tocsr(), traits, len(tested)):
            found.setdefault(community, []).append(finding)
    return {community: sorted(each, key=lambda finding: -finding.fit) for community, each in found.items()}


def _findings(members: Any, traits: Traits, attributes: int) -> Iterator[tuple[int, Finding]]:
    members.sort_indices()
    table = (members @ traits.holders).tocoo()
    known, sizes, totals = len(traits.nodes), np.diff(members.indptr), np.diff(traits.by_trait.indptr)
    count, size, total = (each.astype(float) for each in (table.data, sizes[table.row], totals[table.col]))
    share, elsewhere = count / size, (total - count) / np.maximum(known - size, 1)
    # In a large graph the slightest excess is significant, so the odds must be doubled too.
    raised = (share * (1 - elsewhere) >= 2 * elsewhere * (1 - share)) & (count * known > size * total)
    p = np.ones(len(count))
    p[raised] = _tail(count[raised], size[raised], total[raised], known) * len(traits.values) * attributes
    passed = p <= LEVEL
    if traits.kind in ("value", "group") and p.min(initial=1) * np.count_nonzero(sizes) <= _WHOLE_LEVEL:
        passed |= raised & (share > 0.8) & (count > 1)
    chosen = np.flatnonzero(passed)
    chosen = chosen[np.lexsort((table.col[chosen], -(count / (size + total))[chosen], table.row[chosen]))]
    rows = table.row[chosen]
    for at in chosen[np.arange(len(rows)) - np.searchsorted(rows, rows) < _KEPT].tolist():
        community = int(table.row[at])
        inside = members.indices[members.indptr[community] : members.indptr[community + 1]]
        yield community, Finding(traits, int(table.col[at]), inside, int(count[at]), int(total[at]), min(p[at], 1.0))


def _tail(count: Any, size: Any, total: Any, known: int) -> Any:
    """Return a close upper bound on the hypergeometric tail from ``count``, which is above the mean.

    The ratio of each term to the last falls, so a geometric series bounds their sum. That takes one step for each
    trait, where the exact sum takes thousands.
    """
    first = _log_choose(total, count) + _log_choose(known - total, size - count) - _log_choose(known, size)
    ratio = (total - count) * (size - count) / ((count + 1) * (known - total - size + count + 1))
    return np.exp(first) / (1 - ratio)


def _log_choose(n: Any, k: Any) -> Any:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)

"""How well the words of a node fit those of a community, judged only by the texts that a crawl has seen."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from coterie.graph import Floats, Ints

_WEIGHT = 1.1
_ABOUT_WEIGHT = 1.0
_FULL_TRUST = 0.35
_DOUBT = 0.5
_MOST_DEVIATIONS = 3.0
_MOST_LINKS = 5000


class Topic:
    """Holds the nodes' words. After ``fit``, ``bonus`` says what to add to the logarithm of a node's score.

    A text is a unit vector in which a word weighs 1 + the logarithm of its count, times the root of its inverse
    document frequency. The topic is the members' mean vector less that of all texts. A node's bonus is its product with
    the topic, in standard deviations, times a weight that follows how much more alike linked texts are than others.
    Text that says nothing about the links therefore changes next to nothing. The words ``about`` add a term of their
    own, which needs no such proof.
    """

    def __init__(self, about: Sequence[str] = ()) -> None:
        self._vocabulary: dict[str, int] = {}
        self._about = self._counted(about)[0]
        self.texts: dict[int, tuple[Ints, Floats]] = {}
        self._rarity: Floats = np.zeros(0)
        self._terms: list[tuple[float, Floats, float, float]] = []
        self._bonus: dict[int, float] = {}

    def add(self, node: int, words: Sequence[str]) -> None:
        """Set a node's words."""
        if words:
            self.texts[node] = self._counted(words)
            self._bonus.pop(node, None)

    def fit(self, members: Sequence[int], tails: Ints, heads: Ints) -> None:
        """Learn the topic of ``members``, of which the earlier count for more, and its weight from the links seen."""
        from scipy.sparse import csr_array

        self._terms, self._bonus = [], {}
        if len(self.texts) < 2:
            return
        count, nodes = len(self.texts), np.array(list(self.texts))
        lengths = [len(words) for words, _ in self.texts.values()]
        words, counts = map(np.concatenate, zip(*self.texts.values(), strict=True))
        # One more entry stands for the words that turn up before the next fit.
        frequency = np.bincount(words, minlength=len(self._vocabulary) + 1)
        self._rarity = np.sqrt(np.log((count + 1) / np.maximum(frequency, 1)))
        values, rows = counts * self._rarity[words], np.repeat(np.arange(count), lengths)
        values /= np.sqrt(np.bincount(rows, values**2))[rows]
        vectors = csr_array((values, (rows, words)), shape=(count, len(self._rarity)))
        mean = vectors.sum(axis=0) / count

        row = np.full(max(nodes.max(), tails.max(initial=0), heads.max(initial=0), *members) + 1, -1)
        row[nodes] = np.arange(count)
        told = row[list(members)][row[list(members)] >= 0]
        weights, about = 1 / np.sqrt(3 + np.arange(len(told))), np.zeros(len(mean))
        about[self._about] = self._rarity[self._about]
        both = (row[tails] >= 0) & (row[heads] >= 0)
        trust = _trust(vectors, mean, row[tails[both]], row[heads[both]])
        bonus = np.zeros(count)
        for weight, topic in (
            (_WEIGHT * trust, weights @ vectors[told] - weights.sum() * mean),
            (_ABOUT_WEIGHT, about),
        ):
            fits = vectors @ topic
            # A member's own words are part of the topic, so only the others show what is usual.
            others = np.delete(fits, told) if len(told) < count - 1 else fits
            if weight and (deviation := others.std()) > 1e-9:
                self._terms.append((weight, topic, others.mean(), deviation))
                bonus += weight * np.clip((fits - others.mean()) / deviation, -_MOST_DEVIATIONS, _MOST_DEVIATIONS)
        self._bonus = dict(zip(self.texts, bonus.tolist(), strict=True))

    def bonus(self, node: int) -> float:
        """Return the node's bonus, which is 0 without text. It changes only with ``fit``, or with the node's words."""
        if node not in self._bonus:
            if node not in self.texts or not self._terms:
                return 0.0
            words = np.minimum(self.texts[node][0], len(self._rarity) - 1)
            vector = self.texts[node][1] * self._rarity[words]
            vector /= np.linalg.norm(vector)
            self._bonus[node] = sum(
                weight * max(-_MOST_DEVIATIONS, min(_MOST_DEVIATIONS, float(vector @ topic[words] - mean) / deviation))
                for weight, topic, mean, deviation in self._terms
            )
        return self._bonus[node]

    def _counted(self, words: Sequence[str]) -> tuple[Ints, Floats]:
        known, counts = self._vocabulary, Counter(words)
        numbers = np.array([known.setdefault(word, len(known)) for word in counts], dtype=np.int64)
        return numbers, 1 + np.log(list(counts.values()))


def _trust(vectors: Any, mean: Floats, tails: Ints, heads: Ints) -> float:
    """Return, from 0 to 1, how clearly linked texts are more alike than the same texts paired with any others."""
    if len(tails) < 3:
        return 0.0
    count, step = vectors.shape[0], len(tails) // _MOST_LINKS + 1
    tails, heads = tails[::step], heads[::step]
    usual = (count * (vectors @ mean) - 1) / (count - 1)
    excess = vectors[tails].multiply(vectors[heads]).sum(axis=1) - usual[tails] - usual[heads] + usual.mean()
    effect = excess.mean() / (excess.std() + 1e-9) - _DOUBT / np.sqrt(len(excess))
    return float(np.clip(effect / _FULL_TRUST, 0, 1))

"""A plain function from a node to its neighbours, as a source."""

from __future__ import annotations

import ast
import math
import threading
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from coterie._util.text import quoted
from coterie.answers import Answer, Fetched, Neighbourhood, Profile, Profiles, Unavailable
from coterie.errors import InputError, UsageError
from coterie.nodes import OwnNodes, same_spelling
from coterie.sources.base import Source
from coterie.sources.meter import CrawlPaused, CrawlStopped


class FunctionSource(Source):
    """Calls ``function`` once a visit, with the node as the caller or the function first gave it.

    It returns the neighbours, or None for a node that is not to be had. With ``directed`` they are the nodes that this
    one links to, and with ``weighted`` they come as ``{neighbour: weight}`` or as pairs.

    In a ``stored`` crawl an exception pauses the crawl, and nodes that are not strings travel in the journal as
    Python literals, so that the function gets the same values after a resume.
    """

    direction = "out"
    fixed_options = ("directed", "weighted")

    def __init__(
        self,
        function: Callable[[Any], Any],
        stored: bool = False,
        *,
        directed: bool = False,
        weighted: bool | None = None,
    ) -> None:
        super().__init__()
        self.directed, self.weighted = directed, bool(weighted)
        self._function, self._stored, self._weights_declared = function, stored, weighted is not None
        self._nodes: dict[str, Hashable] = {}
        self._ids: dict[Hashable, str] = {}
        self._lock = threading.Lock()
        self.own_nodes = OwnNodes(self._nodes)

    def id_of(self, node: object) -> str:
        if not isinstance(node, Hashable):
            raise InputError(f"A node must be hashable, and {quoted(node)} is not. Use its name or number instead.")
        with self._lock:
            if (name := self._ids.get(node)) is None:
                name = str(node)
                if name in self._nodes:
                    raise same_spelling(self._nodes[name], node)
                self._nodes[name], self._ids[node] = node, name
        return name

    def expect_attributes(self, names: Collection[str]) -> None:
        raise UsageError(f"A function tells no attributes, so {quoted(min(names))} is unknown. Filter inside it.")

    def resolve(self, seed: str) -> Profile:
        if seed not in self._nodes:
            raise InputError("The crawl ended before it had stored its seeds or any node. Delete it and start again.")
        return Profile(seed, memo=self._literals([seed]))

    def fetch(self, node: str, limit: int | None = None) -> Fetched:
        self.meter.charge()
        try:
            found = self._function(self._nodes.get(node, node))
            if isinstance(found, Iterable) and not isinstance(found, Mapping | str | bytes):
                found = list(found)
        except Exception as error:
            if not self._stored or isinstance(error, CrawlStopped):
                raise
            cause = f"the function raised {type(error).__name__} for the node {quoted(node)}: {str(error)[:200]}"
            raise _FunctionFailed(cause) from error
        if found is None:
            return Unavailable(node, "the function returned None")
        neighbours, weights = self._links(node, found)
        ids = [self.id_of(other) for other in neighbours]
        return Neighbourhood(node, ids, weights, degree=len({*ids} - {node}), memo=self._literals(ids))

    def recall(self, answer: Answer) -> None:
        for each in answer.profiles if isinstance(answer, Profiles) else [answer]:
            literals = each.memo or {}
            for name in each.neighbours if isinstance(each, Neighbourhood) else [each.node]:
                if name not in self._nodes:
                    node = ast.literal_eval(literals[name]) if name in literals else name
                    self._nodes[name], self._ids[node] = node, name

    def revisit(self, answers: Sequence[Answer]) -> dict[str, Profile]:
        for answer in answers:
            self.recall(answer)
        return {node: self.resolve(node) for node in self._nodes}

    def _links(self, node: str, found: Any) -> tuple[list[Any], list[float] | None]:
        problem = f"For the node {quoted(node)}, the function returned {quoted(found)}"
        if not isinstance(found, list | Mapping):
            raise InputError(f"{problem}. Return the neighbours as a list, or None if the node is not to be had.")
        if not self.weighted:
            numbers = isinstance(found, Mapping) and any(isinstance(value, Real) for value in found.values())
            if numbers and not self._weights_declared:
                raise InputError(f"{problem}. Say weighted=True to use these weights, or weighted=False.")
            return list(found), None
        try:
            pairs = [
                (other, _weight(value)) for other, value in (found.items() if isinstance(found, Mapping) else found)
            ]
        except (TypeError, ValueError):
            raise InputError(f"{problem}. With weighted=True, return a dict from neighbour to weight.") from None
        return [other for other, _ in pairs], [weight for _, weight in pairs]

    def _literals(self, ids: Iterable[str]) -> dict[str, str] | None:
        if not self._stored:
            return None
        return {name: _literal(node) for name in ids if not isinstance(node := self._nodes[name], str)} or None


class _FunctionFailed(CrawlPaused):
    public = "the function raised an exception"

    def __init__(self, cause: str) -> None:
        super().__init__("error", cause)


def _weight(value: Any) -> float:
    return float(value.get("weight", 1) if isinstance(value, Mapping) else value)


def _literal(node: Any) -> str:
    """Return text that reads back as an equal value, without pickle."""
    plain = node.item() if isinstance(node, np.generic) else node
    if type(plain) is tuple:
        return "(" + "".join(f"{_literal(part)}," for part in plain) + ")"
    if plain is None or type(plain) in (str, bytes, int, bool) or (type(plain) is float and math.isfinite(plain)):
        return repr(plain)
    raise InputError(
        f"A stored crawl could not hand the {type(node).__name__} {quoted(node)} back to the function after a resume. "
        "Use strings, numbers or plain tuples of them as nodes."
    )

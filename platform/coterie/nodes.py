"""Translate between a caller's own nodes, which may be any hashable values, and ids, which are their spellings."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from coterie._util.text import quoted
from coterie.errors import InputError

Nodes: TypeAlias = Hashable | Iterable[Hashable]
"""One node, or a collection of nodes."""


class OwnNodes:
    """The nodes that are not strings, by id. A string is its own id, and is not kept.

    >>> ids, own = OwnNodes.of([7, (0, 1), "x"])
    >>> ids, own.node("7"), own.id_of(7.0)
    (['7', '(0, 1)', 'x'], 7, '7')
    """

    def __init__(self, by_id: Mapping[str, Hashable] | None = None) -> None:
        self._by_id = {} if by_id is None else by_id

    @classmethod
    def of(cls, nodes: Iterable[Hashable]) -> tuple[list[str], OwnNodes]:
        """Return the ids of distinct ``nodes``, and the way back. Two with one spelling are refused."""
        by_id: dict[str, Hashable] = {}
        for node in nodes:
            if (first := by_id.setdefault(str(node), node)) is not node:
                raise same_spelling(first, node)
        return list(by_id), cls({name: node for name, node in by_id.items() if not isinstance(node, str)})

    def node(self, name: str) -> Any:
        """Return the caller's node that has the id ``name``."""
        return self._by_id.get(name, name)

    def id_of(self, node: object) -> str:
        """Return the id of the node that equals ``node``, or else the spelling of ``node``."""
        if not isinstance(node, str):
            try:
                return self._ids[node]
            except (KeyError, TypeError):
                pass
        return str(node)

    @cached_property
    def _ids(self) -> dict[Any, str]:
        return {node: name for name, node in self._by_id.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return OwnNodes, (self._by_id,)


ONLY_IDS = OwnNodes()
"""For a graph whose nodes are all strings, such as one from a file."""


def same_spelling(first: object, second: object) -> InputError:
    """Return the error for two different nodes that would get one id."""
    kinds = " and ".join(type(node).__name__ for node in (first, second))
    return InputError(
        f"Two different nodes ({kinds}) read the same as text, {quoted(first)}, and would become one. "
        "Relabel one of them, or give all nodes one type."
    )


def node_list(nodes: Any) -> list[Any]:
    """Return one node, or a collection of nodes, as a list. A tuple is a collection, so put a tuple node in a list.

    >>> node_list("ann"), node_list(range(2))
    (['ann'], [0, 1])
    """
    return list(nodes) if isinstance(nodes, Iterable) and not isinstance(nodes, str | bytes) else [nodes]

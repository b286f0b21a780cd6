"""What a user has said about how communities are named."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from coterie.errors import UsageError
from coterie.nodes import node_list


@dataclass(frozen=True)
class Choices:
    """``attributes`` lists those to use, or says whether to use all that tell something or none.

    No name holds one of the ``stop_words``. ``synonyms`` maps a spelling, in lower case, to the one that it counts as.
    ``results`` are attributes that hold earlier communities, and so are used only if they are listed.
    """

    attributes: bool | Sequence[str] = True
    stop_words: Sequence[str] = ()
    synonyms: Mapping[str, str] = field(default_factory=dict)
    results: Sequence[str] = ()

    def among(self, offered: Collection[str]) -> Choices:
        """Return the choices without the attributes that are not on offer, such as known groups that were deleted."""
        if isinstance(self.attributes, bool):
            return self
        return replace(self, attributes=[name for name in self.attributes if name in offered])


def as_stop_words(given: Any) -> list[str]:
    """Return one word, or several, as a list."""
    words = node_list(given)
    if not all(isinstance(word, str) for word in words):
        raise UsageError(f"stop_words must be a word or a list of words, not this {type(given).__name__}.")
    return words


def as_synonyms(given: Any) -> dict[str, str]:
    """Return a mapping of spellings, with its keys in lower case."""
    if not isinstance(given, Mapping) or not all(isinstance(text, str) for pair in given.items() for text in pair):
        raise UsageError("synonyms must map each spelling to the one that replaces it, both as text.")
    return {old.casefold(): new for old, new in given.items()}

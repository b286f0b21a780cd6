"""What a user has said about how communities are named."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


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

"""Name the borders at which a community could end, and let the user choose one."""

from __future__ import annotations

from collections.abc import Sequence

from coterie._util.text import listed
from coterie.analysis.naming.choices import Choices
from coterie.community import Alternative, Community
from coterie.errors import UsageError
from coterie.graph import Graph
from coterie.partition import Partition


def name_borders(alternatives: Sequence[Alternative], fetched: Graph, choices: Choices) -> None:
    """Call the smallest set by its own name, and each larger one by that and by what it adds, as in "Jazz + Blues"."""
    from coterie.analysis.naming.describing import community_names

    rings = dict.fromkeys(fetched.ids, len(alternatives))
    for ring, alternative in reversed(list(enumerate(alternatives))):
        rings |= dict.fromkeys(alternative.members & rings.keys(), ring)
    names = community_names(fetched, Partition.from_numbers(rings), choices=choices.among(fetched.attributes))
    parts: list[str] = []
    for ring, alternative in enumerate(alternatives):
        parts += [names[ring]] if ring in names else []
        alternative.name = " + ".join(parts if len(parts) <= 3 else [parts[0], "...", parts[-1]])


def ending_at(community: Community, size: int) -> Community:
    """Return the community with the border of that ``size``, which must be one of its alternatives."""
    sizes = [len(alternative.members) for alternative in community.alternatives]
    if size not in sizes:
        raise UsageError(
            f"No border has the size {size}. Choose one of {listed(sizes or [len(community)])}, or look for another "
            "with size (--size)."
        )
    return Community.of(community.alternatives[sizes.index(size)].confidence, community.alternatives)

"""The methods of ``Database`` that find one community."""

from __future__ import annotations

from typing import Any

from coterie._util.options import checked, forwarded
from coterie.community import Community
from coterie.nodes import Nodes
from coterie.services.analyse import identifying
from coterie.store.connection import Store


class IdentifyingMethods(Store):
    """The methods that find one community."""

    @checked
    def identify(
        self,
        name: str,
        seeds: Nodes,
        method: str = "focus",
        *,
        save_as: str | None = None,
        max_nodes: int | None = None,
        **options: Any,
    ) -> Community:
        """Find the community of ``seeds`` among a crawl's visited nodes, without any request to its source.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        seeds : node or list of nodes
            Nodes that are known to be in the community.
        method : str
            How to search: ``focus``, ``flow`` or ``centrality``.
        save_as : str, optional
            Store the community as a partition of this name.
        max_nodes : int, optional
            Look at no more than this many nodes.
        **options
            Options of the method, and the other limits of ``coterie.crawl``.

        Returns
        -------
        Community
            The members, with a confidence for each.
        """
        return identifying.identify_stored(self, **forwarded(locals()))

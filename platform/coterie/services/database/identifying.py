"""The methods of ``Database`` that find one community."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from coterie._util.options import checked, forwarded
from coterie.community import QUESTIONS, Community
from coterie.nodes import Nodes
from coterie.store.connection import Store

if TYPE_CHECKING:
    from coterie.services.identify.reviewing import Question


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
        size: int | None = None,
        border: int | None = None,
        ask: Callable[[str], bool | None] | None = None,
        questions: int | None = None,
        text: str | Sequence[str] | None = None,
        about: str | None = None,
        exclude: Nodes | None = None,
        where: str | None = None,
        max_nodes: int | None = None,
        **options: Any,
    ) -> Community:
        """Find the community of ``seeds`` among a crawl's visited nodes, without any request to its source.

        The crawl's exclusions are honoured, and so are the answers that ``review`` stored for these seeds.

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
        size : int, optional
            About how many members there are. ``focus`` chooses the border within a factor of 1.5 of that, and
            ``centrality`` returns exactly as many.
        border : int, optional
            The size of one of the result's ``alternatives``, which is then returned in place of the likeliest.
        ask : function, optional
            Is given a node's id, and returns True for a member, False for another node, or None if unsure. Unlike
            those of ``review``, these answers are not stored with the crawl.
        questions : int, optional
            How often to call ``ask``, at most. The default is 10.
        text : str or list of str, optional
            Attributes whose words ``focus`` weighs against those of the community so far.
        about : str, optional
            Words to look for in ``text``, which describe the community's topic.
        exclude : node or list of nodes, optional
            Nodes that are never fetched, and so never members.
        where : str, optional
            A condition that members meet, such as ``"year >= 2015"``.
        max_nodes : int, optional
            Look at no more than this many nodes.
        **options
            Options of the method, and the other limits of ``coterie.crawl``.

        Returns
        -------
        Community
            The members, with a confidence for each.
        """
        arguments = forwarded(locals())
        from coterie.services.identify import identifying

        return identifying.identify_stored(self, **arguments)

    @checked
    def review(
        self,
        name: str,
        ask: Callable[[Question], bool | None],
        *,
        seeds: Nodes | None = None,
        questions: int = QUESTIONS,
        size: int | None = None,
        text: str | Sequence[str] | None = None,
        about: str | None = None,
        save_as: str | None = None,
    ) -> Community:
        """Ask which nodes belong to the seeds' community, store the answers, and return the community.

        Later reviews and ``identify`` build on the answers. They do not steer the crawl.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        ask : function
            Is given a node's id, and returns True for a member, False for another node, or None if unsure. The id is a
            string that also has a ``label``, ``text``, ``links`` and ``known_links``. Raising EOFError ends the review.
        seeds : node or list of nodes, optional
            Whose community to review. The default is that of the last review, or else of the crawl's seeds.
        questions : int
            How many questions to ask, at most.
        size : int, optional
            About how many members there are, within a factor of 1.5.
        text : str or list of str, optional
            Attributes whose words are weighed against those of the community so far.
        about : str, optional
            Words to look for in ``text``, which describe the community's topic.
        save_as : str, optional
            Store the community as a partition of this name.

        Returns
        -------
        Community
            The members, with all ``answers`` so far.
        """
        arguments = forwarded(locals())
        from coterie.services.identify import reviewing

        return reviewing.review(self, **arguments)

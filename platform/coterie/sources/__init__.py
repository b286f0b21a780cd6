"""Where neighbours come from."""

from __future__ import annotations

from collections.abc import Callable

from coterie._util.registry import Registry
from coterie.sources.base import Source

SOURCES: Registry[Callable[..., Source]] = Registry(
    "source",
    "coterie.sources",
    {
        "api": "coterie.sources.apis.described:DescribedApi",
        "bluesky": "coterie.sources.apis.bluesky:Bluesky",
        "github": "coterie.sources.apis.github:GitHub",
        "mastodon": "coterie.sources.apis.mastodon:Mastodon",
        "openalex": "coterie.sources.apis.openalex:OpenAlex",
        "wikipedia": "coterie.sources.apis.wikipedia:Wikipedia",
        "web": "coterie.sources.web.live:Web",
        "wayback": "coterie.sources.web.wayback:Wayback",
    },
)
"""Factories by the word before the colon in ``WORD:ARGUMENT``. Each takes the argument, then keyword options."""

__all__ = ["SOURCES", "Source"]

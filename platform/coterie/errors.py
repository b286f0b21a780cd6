"""The errors that Coterie raises. Each message names the cause and, where there is one, the fix."""

from __future__ import annotations


class CoterieError(Exception):
    """Base of every error that Coterie raises on purpose."""


class UsageError(CoterieError, ValueError):
    """The call itself is wrong: an unknown name, or an option outside its bounds."""


class InputError(CoterieError, ValueError):
    """A file, graph or id cannot be used as it is."""


class NotFoundError(CoterieError, LookupError):
    """No crawl, partition or node has the given name."""


class ConflictError(CoterieError):
    """The name is taken, or another process is writing."""


class SourceError(CoterieError):
    """A source refused the crawl as a whole, or answered with something unreadable."""


class StoreError(CoterieError):
    """Neo4j could not be reached, or refused the work."""


class ClusterError(CoterieError):
    """A dask cluster could not be reached, or cannot do the work."""

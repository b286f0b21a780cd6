"""The front of everything that is stored, for Python and for the commands alike.

Each method documents its arguments and calls one service. It imports that only then, which keeps a command quick.
"""

from __future__ import annotations

from coterie._util.options import checked
from coterie.services.connecting import external_address, open_store
from coterie.services.database.analysing import AnalysingMethods
from coterie.services.database.catalog import CatalogMethods
from coterie.services.database.crawling import CrawlingMethods
from coterie.services.database.exchanging import ExchangingMethods
from coterie.services.database.identifying import IdentifyingMethods
from coterie.services.database.lab import LabMethods
from coterie.services.database.partitioning import PartitioningMethods
from coterie.services.database.reporting import ReportingMethods


class Database(
    CrawlingMethods,
    CatalogMethods,
    PartitioningMethods,
    IdentifyingMethods,
    AnalysingMethods,
    ReportingMethods,
    ExchangingMethods,
    LabMethods,
):
    """A connection to Neo4j, made by ``coterie.connect``. Tables are DataFrames, and records are dicts.

    Its methods are the verbs of the command line. Use it in a ``with`` block, or call ``close``.
    """


@checked
def connect(
    uri: str | None = None, username: str | None = None, password: str | None = None, database: str | None = None
) -> Database:
    """Connect to Neo4j, and bring Coterie's schema there up to date.

    Parameters
    ----------
    uri : str, optional
        The server, such as ``bolt://localhost:7687``. The default is ``NEO4J_URI``. Without either, the built-in
        server is used, and is started if it is not running.
    username : str, optional
        The default is ``NEO4J_USERNAME``, or else ``neo4j``.
    password : str, optional
        The default is ``NEO4J_PASSWORD``.
    database : str, optional
        The default is ``NEO4J_DATABASE``, or else the server's own default.

    Returns
    -------
    Database
    """
    return open_store(Database, external_address(uri, username, password, database))

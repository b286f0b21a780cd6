"""The CLI's verbs as methods, on stored crawls."""

from __future__ import annotations

from coterie.services import (
    catalog,
    checking,
    comparing,
    crawling,
    demo,
    detection,
    evolution,
    experiments,
    exporting,
    generating,
    identifying,
    importing,
    labelling,
    querying,
    reporting,
    scoring,
    statistics,
    watching,
    writing_back,
)
from coterie.services.server import external_address, open_store
from coterie.store.connection import Store


class Database(Store):
    """A connection to Neo4j, made by ``coterie.connect``. Tables are DataFrames, and records are dicts."""

    crawl = crawling.crawl
    resume = crawling.resume
    import_graph = importing.import_graph
    list = catalog.list_crawls
    show = catalog.show
    delete = catalog.delete
    frontier = catalog.frontier
    graph = catalog.graph
    partition = catalog.partition
    check = checking.check
    labels = labelling.labels
    export = exporting.export
    annotated_graph = exporting.annotated_graph
    write_back = writing_back.write_back
    detect = detection.detect
    communities = detection.communities
    partition_quality = detection.partition_quality
    compare = comparing.compare
    compare_matrix = comparing.compare_matrix
    best_matches = comparing.best_matches
    similar = scoring.similar
    store_similarities = scoring.store_similarities
    centrality = scoring.centrality
    centrality_drop = scoring.centrality_drop
    identify = identifying.identify_stored
    stats = statistics.stats
    evolution = evolution.evolution
    generate = generating.generate
    experiment = experiments.experiment
    report = reporting.report
    watch = watching.watch
    query = querying.query
    demo = demo.demo


def connect(
    uri: str | None = None, username: str | None = None, password: str | None = None, database: str | None = None
) -> Database:
    """Connect to Neo4j. The ``NEO4J_*`` variables fill in what is not given; no URI means the built-in server."""
    return open_store(Database, external_address(uri, username, password, database))

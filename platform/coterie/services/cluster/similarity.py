"""Bibliometric similarity in blocks, which the workers read from Neo4j and write back themselves."""

from __future__ import annotations

from functools import partial

import numpy as np

from coterie.analysis.bibliometric import block_similarities
from coterie.graph import Graph
from coterie.parallel import run_tasks
from coterie.services.cluster.connection import executor_at
from coterie.store.connection import Address, Store
from coterie.store.crawls import get_crawl
from coterie.store.graphs import node_rows

BLOCK_NODES = 5000


def store_in_blocks(store: Store, name: str, cluster: str, *, frontier: bool) -> int:
    """Store every edge's similarity, and return how many pairs have one. No process holds the whole graph."""
    visited = None if frontier else get_crawl(store, name)["visited"]
    with executor_at(cluster) as executor:
        ids = sorted(node_rows(store, name, visited, ()))
        store.write_in_batches("scores/clear", crawl=name, nodes={}, edges={"similarity": None})
        blocks = (ids[start : start + BLOCK_NODES] for start in range(0, len(ids), BLOCK_NODES))
        tasks = [partial(_store_block, store.address, name, visited, block) for block in blocks]
        return sum(run_tasks("Scoring blocks", tasks, executor=executor))


def _store_block(address: Address, crawl: str, visited: int | None, block: list[str]) -> int:
    """Score each edge from a node of ``block`` to a later id. Running it twice does no harm."""
    with Store(address) as store:

        def neighbourhoods(ids: list[str]) -> dict[str, list[str]]:
            rows = store.stream("graph/blocks", crawl=crawl, ids=ids, visited=visited)
            return {node: others for node, others in rows}  # noqa: C416

        lists = neighbourhoods(block)
        pairs = [(node, other) for node in block for other in set(lists[node]) if node < other]
        lists |= neighbourhoods(sorted({other for _, other in pairs} - lists.keys()))
        # As arcs, so that each row holds exactly the list that was read for it.
        part = Graph.from_edges(((node, other) for node, others in lists.items() for other in others), directed=True)
        ends = np.array([[part.position(node) for node in pair] for pair in pairs], dtype=np.int64).reshape(-1, 2)
        rows: dict[str, dict[str, dict[str, float]]] = {}
        scores = block_similarities(part.indptr, part.indices, ends[:, 0], ends[:, 1])
        for (node, other), score in zip(pairs, scores.tolist(), strict=True):
            rows.setdefault(node, {})[other] = {"similarity": score}
        store.write("scores/edges", crawl=crawl, rows=[list(row) for row in rows.items()])
    return len(pairs)

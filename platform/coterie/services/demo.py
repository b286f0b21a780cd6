"""A first crawl, on a network whose real communities are known."""

from __future__ import annotations

from coterie._util.files import Place
from coterie.analysis.measures import compare, modularity
from coterie.errors import ConflictError
from coterie.partition import Partition
from coterie.services.crawl.crawling import crawl
from coterie.services.reporting import report, require_report
from coterie.sources.examples import example_graph
from coterie.store import crawls
from coterie.store.connection import Row, Store
from coterie.store.partitions import load_partition, save_partition

_SOURCE = "example:karate"
_INSTRUCTOR = "0"


def demo(store: Store, name: str = "demo", *, output: Place | None = None) -> Row:
    """Crawl Zachary's karate club from its instructor, and compare the communities with the club's real split.

    An earlier crawl of the club under the same name is replaced. With ``output``, it ends by writing the report there.
    """
    require_report(output)
    for earlier in crawls.all_crawls(store):
        if earlier["name"] == name:
            if earlier["source"] != _SOURCE:
                raise ConflictError(f"A crawl of your own is named {name!r}. Give the demo another name (--name).")
            crawls.delete_crawl(store, name)
    record = crawl(store, _SOURCE, name, seeds=[_INSTRUCTOR], labels="drops")
    graph, found = example_graph("karate"), load_partition(store, name, "live")
    clubs = graph.attributes["club"]
    save_partition(store, name, "club", Partition.from_mapping(clubs), "labels", {"attribute": "club"})
    communities = []
    for number, members in found.communities().items():
        sides = [clubs[member] for member in members]
        side = max(sorted(set(sides)), key=sides.count)
        row = {"community": number, "size": len(members), "side": side, "on_that_side": sides.count(side)}
        communities.append(row | {"members": sorted(members, key=int)})
    agreement = compare(found, clubs)
    result = {
        "crawl": record,
        "communities": communities,
        "modularity": modularity(graph, found),
        "agreement": agreement,
    }
    return result | {"report": None if output is None else report(store, name, output)["file"]}

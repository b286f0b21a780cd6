"""Live labels: each visited node's community, kept up while the crawl runs."""

from __future__ import annotations

from coterie._util.registry import Registry
from coterie.crawling.labels.base import Labels, Relabel

LABELS: Registry[type[Labels]] = Registry(
    "labelling",
    "coterie.labels",
    {
        "refined": "coterie.crawling.labels.refined:Refined",
        "targets": "coterie.crawling.labels.targets:TargetClusters",
        "drops": "coterie.crawling.labels.drops:ScoreDrops",
        "none": "coterie.crawling.labels.base:Labels",
    },
)

__all__ = ["LABELS", "Labels", "Relabel"]

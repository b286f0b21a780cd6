"""Rerun the tables and figures of the papers that Coterie implements."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module

import numpy as np
import pandas as pd

from coterie._util.options import require_choice
from coterie.errors import InputError
from coterie.graph import Graph
from coterie.lab.checks import as_list, require_whole
from coterie.lab.papers.study import Dataset, Setting, Study
from coterie.lab.results import Tables
from coterie.parallel import run_tasks
from coterie.partition import Partition

PAPERS = ("mfc", "thesis", "dissertation", "netdiscover")


@dataclass(frozen=True, eq=False, repr=False)
class Reproduction(Tables):
    """``results`` has a row for each ``paper``, ``item``, ``case`` and ``measure``.

    ``measured`` is the mean of so many ``runs``, and ``std`` their deviation. ``published`` is missing where the paper
    gives no number; ``claim`` is ``above`` for a lower bound and ``exactly`` for a count. ``agrees`` says whether the
    mean keeps that claim, or else lies within a tenth of the published number or within 0.02 of it. A ``fact``
    describes a data set, and tests no method.
    """

    results: pd.DataFrame


def studies(papers: str | Iterable[str] | None = None, *, quick: bool = False, slow: bool = False) -> list[Study]:
    """Return the studies of ``papers`` (by default all) that the mode includes."""
    modes = {"quick": True, "full": not quick, "slow": slow}
    chosen = []
    for paper in dict.fromkeys(as_list("papers", papers or PAPERS, str)):
        require_choice("The paper", paper, PAPERS)
        listed = import_module(f"{__name__}.{paper}").STUDIES
        chosen += [replace(study, paper=paper) for study in listed if modes[study.mode]]
    return chosen


def reproduce(
    chosen: Sequence[Study],
    data: Mapping[str, Dataset],
    *,
    quick: bool = False,
    random_seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
) -> Reproduction:
    """Run each study that generates its graphs or finds them in ``data``."""
    require_whole(0, random_seed=random_seed)
    chosen = [study for study in chosen if study.data is None or study.data in data]
    if not chosen:
        raise InputError("Nothing can be measured without data. Name the folder that holds the data sets.")
    nothing = Graph.from_edges([]), Partition.from_numbers({})
    tasks = [partial(s.measure, Setting(*data.get(s.data or "", nothing), quick, random_seed)) for s in chosen]
    done = run_tasks("Rerunning the papers", tasks, workers=workers, executor=executor)
    rows = [
        {
            "paper": study.paper,
            "item": study.item,
            "case": figure.case,
            "measure": figure.measure,
            "claim": figure.claim,
            "published": figure.published,
            "measured": np.mean(figure.values),
            "std": np.std(figure.values, ddof=1) if len(figure.values) > 1 else None,
            "runs": len(figure.values),
            "agrees": figure.agrees,
            "fact": figure.fact,
        }
        for study, figures in zip(chosen, done, strict=True)
        for figure in figures
    ]
    return Reproduction(pd.DataFrame(rows).astype({"published": float, "std": float, "agrees": "boolean"}))

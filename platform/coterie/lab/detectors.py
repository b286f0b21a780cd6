"""Measure community detectors on generated graphs whose communities fade."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from coterie._util.options import bind
from coterie.analysis.detectors import DETECTORS, detect, settings
from coterie.analysis.detectors.base import Detector
from coterie.analysis.measures import compare, modularity
from coterie.errors import UsageError
from coterie.lab.checks import as_list, parse_specs, require_whole
from coterie.lab.generators import MODELS, generate
from coterie.lab.results import Tables, summarise
from coterie.parallel import run_tasks

AGREEMENTS = ("accuracy", "nmi", "ari", "jaccard", "f_same")
_TENTHS = tuple(step / 10 for step in range(1, 10))
_SWEEPS: dict[str, tuple[str, Iterable[float]]] = {
    "girvan-newman": ("z_out", range(11)),
    "planted": ("z_out", range(0, 33, 4)),
    "cluster": ("p_in", _TENTHS),
    "web": ("p_in", _TENTHS),
    "lfr": ("mu", _TENTHS),
}


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Tables):
    """``runs`` has a row for each ``method``, value of the option named ``vary`` and graph; ``summary`` their means."""

    summary: pd.DataFrame
    runs: pd.DataFrame
    vary: str


def sweep(
    model: str = "girvan-newman",
    methods: str | Iterable[str] = ("leiden", "fast-greedy", "lpa", "fnca"),
    *,
    vary: str | None = None,
    values: str | Iterable[float] | None = None,
    runs: int = 10,
    force: bool = False,
    random_seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Sweep:
    """Run each method on the same ``runs`` graphs of ``model``, for each of the ``values`` of the option ``vary``.

    By default that is the option that blurs the model's communities: ``z_out``, ``p_in`` or ``mu``. ``options`` go to
    the model, and a method may carry its own: ``"walktrap k=4"``.

    >>> sweep("girvan-newman", "leiden", values=[2], runs=2, workers=1).summary["accuracy_mean"].tolist()
    [1.0]
    """
    require_whole(1, runs=runs)
    specs = parse_specs("methods", methods)
    chosen = {label: (name, DETECTORS.get(name), settings(name, given)) for label, (name, given) in specs.items()}
    vary, cases = _cases(model, vary, values, options)
    for case in cases:
        if not generate(model, random_seed=random_seed, **case)[1]:
            raise UsageError(f"The model {model!r} has no groups to find. Choose from: {', '.join(_SWEEPS)}.")
    trial = partial(_trial, model, vary, chosen, force)
    tasks = [partial(trial, case, random_seed + run) for case in cases for run in range(runs)]
    done = run_tasks("Running detectors", tasks, workers=workers, executor=executor)
    rows = pd.DataFrame([trial[at] for at in range(len(chosen)) for trial in done])
    return Sweep(summarise(rows, ["method", vary], [*AGREEMENTS, "modularity", "communities"]), rows, vary)


def _cases(model: str, vary: str | None, values: Any, options: Mapping[str, Any]) -> tuple[str, list[dict[str, Any]]]:
    """Return the option to vary, and the model's options for each of its values."""
    build, (usual, steps) = MODELS.get(model), _SWEEPS.get(model, ("", ()))
    vary = (vary or usual).replace("-", "_")
    if not vary or (values is None and vary != usual):
        raise UsageError(f"Say which option of {model!r} to vary (--vary), and its values (--values).")
    if vary in options:
        raise UsageError(f"{vary} is what varies, so give it as values (--values).")
    texts = dict.fromkeys(as_list("values", steps if values is None else values, str))
    return vary, [bind(build, {**options, vary: text}, f"model {model!r}") for text in texts]


def _trial(
    model: str,
    vary: str,
    methods: Mapping[str, tuple[str, Detector, dict[str, Any]]],
    force: bool,
    options: Mapping[str, Any],
    random_seed: int,
) -> list[dict[str, Any]]:
    graph, truth = generate(model, random_seed=random_seed, **options)
    rows = []
    for label, (name, detector, given) in methods.items():
        # A worker does not know the detectors that the caller has registered.
        DETECTORS.register(name, detector)
        found = detect(graph, name, random_seed=random_seed, force=force, **given)
        scores = compare(found, truth)
        rows.append(
            {"method": label, vary: options[vary], "random_seed": random_seed}
            | {measure: scores[measure] for measure in AGREEMENTS}
            | {"modularity": modularity(graph, found), "communities": found.count}
        )
    return rows

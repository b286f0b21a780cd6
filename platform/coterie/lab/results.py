"""What an experiment returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Tables:
    """Tidy DataFrames as fields. It prints as its first."""

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables by name, the main one first."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, pd.DataFrame)}

    def __repr__(self) -> str:
        main, *_ = self.tables.values()
        return f"{main}\n\nTables: {', '.join(self.tables)}"


def summarise(rows: pd.DataFrame, by: Sequence[str], measures: Sequence[str]) -> pd.DataFrame:
    """Return the number of ``runs`` in each group, and ``NAME_mean`` and ``NAME_std`` for each measure.

    >>> summarise(pd.DataFrame({"a": [1, 1, 1], "x": [1, 2, 3]}), ["a"], ["x"]).to_dict("records")
    [{'a': 1, 'runs': 3, 'x_mean': 2.0, 'x_std': 1.0}]
    """
    groups = rows.astype(dict.fromkeys(measures, float)).groupby(list(by), sort=False)
    columns = {f"{name}_{how}": groups[name].agg(how) for name in measures for how in ("mean", "std")}
    return pd.DataFrame({"runs": groups.size(), **columns}).reset_index()

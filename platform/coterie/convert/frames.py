"""A Graph from DataFrames, whose columns are chosen as a file's are."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from coterie._util.text import counted, listed, quoted
from coterie.columns import Unclear, blocks, sides
from coterie.columns import names as words
from coterie.columns.finishing import finished, with_labels
from coterie.convert.arrays import are_whole_floats
from coterie.errors import InputError, UsageError
from coterie.graph import Floats, Graph
from coterie.nodes import OwnNodes, same_spelling

log = logging.getLogger(__name__)


def is_frame(value: Any) -> bool:
    """Say whether ``value`` is a pandas DataFrame, without importing pandas."""
    return hasattr(value, "columns") and hasattr(value, "iloc")


def from_pandas(
    edges: Any,
    nodes: Any = None,
    *,
    directed: bool | None = None,
    weighted: bool = True,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    weight: str | int | None = None,
    two_mode: bool | None = None,
    project: str | int | None = None,
    split: str | None = None,
    label_column: str | int | None = None,
    edges_where: str | None = None,
    min_weight: float | None = None,
) -> Graph:
    """Convert a DataFrame of edges, and perhaps one of nodes whose ids are its column ``id`` or its index.

    The ends and the weights are found as ``read_graph`` finds them in a table, and the arguments mean the same. A
    column is given by its label, or else by its number from 1. A block of numbers is a matrix.

    >>> import pandas as pd
    >>> from_pandas(pd.DataFrame({"year": [2020, 2021], "from": [1, 2], "to": [2, 3]})).edges()
    [('1', '2'), ('2', '3')]
    """
    if project is not None and two_mode is False:
        raise UsageError("Only two-mode data can be projected. Drop project or two_mode.")
    directed = bool(edges.attrs.get("directed")) if directed is None else directed
    reader = _Reader(edges, directed, weighted, True if project is not None else two_mode)
    if nodes is not None:
        reader.add_nodes(nodes)
    given = [_place(edges, name) for name in (source_column, target_column, weight)]
    try:
        graph = reader.matrix() if given == [None] * 3 and split is edges_where is None else None
        if graph is None:
            graph = reader.edges(given, split, edges_where, counts=min_weight is not None)
        graph = replace(graph, own_nodes=OwnNodes(reader.own), notes=tuple(reader.notes))
        if reader.two_mode and reader.sides is None:
            graph, reader.sides = sides.with_sides(graph)
        if project is not None and reader.sides is not None:
            graph = sides.projected(graph, sides.side_called(project, reader.sides), weighted)
        graph = finished(graph, min_weight, label_column)
    except Unclear as error:
        cause = str(error).replace("--two-mode", "two_mode=True").replace("format=edgelist", "source_column=1")
        if error.options:
            cause += f" For example: {listed(f'{name}={value!r}' for name, value in error.options.items())}."
        raise InputError(f"The DataFrame: {cause} These are arguments of coterie.convert.from_pandas.") from None
    if graph.notes:
        log.info("The DataFrame: %s.", "; ".join(graph.notes))
    return graph


class _Columns:
    """A DataFrame as the table of text that the code for files judges."""

    def __init__(self, frame: Any) -> None:
        self.frame, self.width = frame, len(frame.columns)
        unnamed = list(frame.columns) == list(range(self.width))
        self.names = None if unnamed else [str(name) for name in frame.columns]

    def __len__(self) -> int:
        return len(self.frame)

    def column(self, at: int) -> Any:
        import pyarrow as pa

        series = self.frame.iloc[:, at]
        if series.dtype == object:
            series = series.map(lambda cell: cell.tolist() if isinstance(cell, np.ndarray) else cell)
        cells = series.astype(str)
        cells = cells.str.removesuffix(".0") if series.dtype.kind == "f" else cells
        return pa.array(cells.where(series.notna(), "").tolist(), pa.large_string())

    def numbers(self, at: int) -> Floats:
        import pandas as pd

        series = self.frame.iloc[:, at]
        if series.dtype.kind in "bmM":
            return np.full(len(series), np.nan)
        numbers: Floats = pd.to_numeric(series.astype(object), errors="coerce").to_numpy(np.float64, na_value=np.nan)
        return numbers

    def title(self, at: int) -> str:
        return quoted(self.frame.columns[at])


class _Reader:
    """Gathers the caller's own nodes, the attributes and the notes while a frame is read."""

    def __init__(self, frame: Any, directed: bool, weighted: bool, two_mode: bool | None) -> None:
        self.frame, self.directed, self.weighted, self.two_mode = frame, directed, weighted, two_mode
        self.own: dict[str, Any] = {}
        self.ids: list[str] = []
        self.attributes: dict[str, dict[str, Any]] = {}
        self.notes: list[str] = []
        self.sides: sides.Sides | None = None

    def add_nodes(self, nodes: Any) -> None:
        key = next((name for name in nodes.columns if str(name).lower() == "id"), None)
        self.ids = _ids(nodes.index.to_series() if key is None else nodes[key], self.own)
        if len(set(self.ids)) < len(self.ids):
            raise InputError("The DataFrame of nodes repeats an id. Keep one row for each node.")
        self._add_attributes(self.ids, nodes.drop(columns=[] if key is None else [key]))

    def _add_attributes(self, ids: list[str], columns: Any) -> None:
        for name in columns:
            values = columns[name].astype(object).where(columns[name].notna(), None)
            self.attributes["id" if name == "attr_id" else str(name)] = _present(ids, values)
        self.attributes = with_labels(self.attributes)

    def matrix(self) -> Graph | None:
        """Read a block of numbers whose rows are named by the index, or by a first column."""
        frame, corner = self.frame, ""
        square = len(frame) > 2 and frame.index.equals(frame.columns)
        if not square and (len(frame.columns) < 2 or blocks.names_edges([str(name) for name in frame.columns])):
            return None
        if not square and (frame.dtypes.iloc[0].kind not in "biuf" or words.is_row_names(str(frame.columns[0]))):
            frame, corner = frame.iloc[:, 1:].set_index(frame.iloc[:, 0]), str(frame.columns[0])
        if not square and not (len(frame) and all(kind.kind in "biuf" for kind in frame.dtypes)):
            return None
        beside, above = ([str(name) for name in names] for names in (frame.index, frame.columns))
        cells = frame.to_numpy(np.float64, na_value=0)
        same = None if self.two_mode else blocks.same_nodes(above, beside, lambda: not cells.diagonal().any())
        if same is not None and (len(frame) > 2 or not above[0].isdecimal()):
            names = _ids(frame.index.to_series(), self.own)
            place = {name: at for at, name in enumerate(beside)}
            return self._of_cells(cells, names, np.array([place[name] for name in same]))
        if frame is self.frame and frame.index.dtype.kind in "iu" and frame.index.name is None:
            # Rows that are merely counted are edges, unless the numbers could be nothing but ties.
            if len(above) < 3 or not (np.isin(cells, (0, 1)).all() or (self.two_mode and len(above) > 4)):
                return None
            if len(above) == len(beside) and not self.two_mode:
                names = _ids(frame.columns.to_series(), self.own)
                return self._of_cells(cells, names, np.arange(len(above)))
            two_mode = True
        else:
            two_mode = bool(self.two_mode)
        if self.two_mode is False or not blocks.is_incidence(above, beside, cells.ravel(), corner, two_mode):
            return None
        first, second = (_ids(names.to_series(), self.own) for names in (frame.index, frame.columns))
        titles = sides.side_names(str(frame.index.name or ""), str(frame.columns.name or ""))
        side_of = self._apart(first, second, sides.OF_MATRIX if titles == sides.OF_EDGES else titles)
        return self._of_cells(cells, list(side_of), np.arange(len(second)) + len(first))

    def edges(self, given: list[int | None], split: str | None, where: str | None, counts: bool) -> Graph:
        """Read the rows as edges. ``given`` has the columns of the source, target and weight that were named.

        With ``counts``, edges without weights weigh as many as their repeats.
        """
        from coterie.columns.edges import choose_ends
        from coterie.columns.rows import links_of

        source, target, weight = given
        frame, table = self.frame, _Columns(self.frame)
        if table.width < 2:
            raise InputError(f"A DataFrame of edges needs a source and a target column, not: {listed(frame.columns)}.")
        ends = choose_ends(table, source, target)
        headings = [str(frame.columns[at]) for at in ends]
        if [heading.lower() for heading in headings] != ["source", "target"] and table.width > 2:
            self.notes.append(f"edges from {table.title(ends[0])} to {table.title(ends[1])}")
        links = links_of(table, ends, self.notes.append, split=split, where=where)
        if not links.split and given[:2] == [None, None] and where is None:
            # pandas reads an id such as NA as missing, so only the user can say that rows may lack an end.
            links = replace(links, rows=np.arange(len(frame)))
        if links.split:
            tails, heads = links.tails.to_pylist(), links.heads.to_pylist()
        else:
            tails, heads = (_ids(frame.iloc[links.rows, at], self.own) for at in ends)
        if links.owners and not self.ids:
            self.ids = list(links.owners)
            others = [at for at in range(table.width) if at not in (*ends, weight)]
            self._add_attributes(self.ids, frame.iloc[list(links.owners.values()), others])
        first, second = tails + links.loose[0].to_pylist(), heads + links.loose[1].to_pylist()

        wanted = self.two_mode and not sides.has_marks(self.attributes)
        if wanted or (self.two_mode is None and words.two_kinds(*headings)):
            titles = sides.side_names(*headings)
            side_of = self._apart([*dict.fromkeys(first)], [*dict.fromkeys(second)], titles)
            if first and first[0] not in side_of:
                first, second = (
                    [f"{side}:{n}" for n in end] for side, end in zip(titles, (first, second), strict=True)
                )
        tails, heads = first[: len(tails)], second[: len(heads)]

        weights = self._weights(_Columns(frame.iloc[links.rows]), ends, weight, links.split) if self.weighted else []
        counted_only = self.weighted and not weights and (counts or links.split)
        rows = zip(tails, heads, *([[1] * len(tails)] if counted_only else weights), strict=True)
        nodes = [*self.ids, *first[len(tails) :], *second[len(heads) :]]
        graph = Graph.from_edges(rows, nodes=nodes, directed=self.directed, attributes=self.attributes)
        loops = sum(map(str.__eq__, tails, heads))
        repeats = len(tails) - loops - graph.edge_count
        self._count(loops, "self-loop", "dropped")
        self._count(repeats, "repeated edge", "merged" + " (weights: sum)" * graph.weighted)
        return graph.unweighted() if counted_only and not (repeats or counts) else graph

    def _count(self, count: int, noun: str, fate: str) -> None:
        if count:
            self.notes.append(f"{counted(count, noun)} {fate}")

    def _weights(self, table: _Columns, ends: tuple[int, int], at: int | None, of_records: bool) -> list[list[Any]]:
        from coterie.columns.edges import choose_weight
        from coterie.columns.values import holds_times

        if at is None:
            after = max(ends) + 1
            unnamed = after if after < table.width and not table.names and not holds_times(table, after) else None
            at = choose_weight(table, ends, of_records) if table.names or of_records else unnamed
            if at is not None and str(table.frame.columns[at]).lower() != "weight":
                numbers = table.numbers(at)[table.frame.iloc[:, at].notna().to_numpy()]
                if not (np.isfinite(numbers) & (numbers >= 0)).all():
                    self.notes.append(f"ignored {table.title(at)}, whose values cannot be weights")
                    return []
                self.notes.append(f"weights from {table.title(at)}")
        if at is None:
            return []
        self._count(int(table.frame.iloc[:, at].isna().sum()), "missing weight", "taken as 1")
        return [table.frame.iloc[:, at].astype(object).fillna(1).tolist()]

    def _apart(self, first: list[str], second: list[str], titles: sides.Sides) -> dict[str, str]:
        side_of = sides.apart(first, second, titles)
        if first and first[0] not in side_of and self.ids:
            prefix = f"{sides.side_listed(self.ids, first, second, titles)}:"
            self.attributes = {name: {prefix + n: v for n, v in of.items()} for name, of in self.attributes.items()}
            self.ids = [prefix + node for node in self.ids]
            side_of |= dict.fromkeys(self.ids, prefix[:-1])
        self.sides, self.attributes = titles, sides.marked(self.attributes, side_of)
        self.notes.append(f"two-mode, with the sides {quoted(titles[0])} and {quoted(titles[1])}")
        return side_of

    def _of_cells(self, cells: Floats, names: list[str], heads: Any) -> Graph:
        rows, columns = np.nonzero(cells)
        weights = cells[rows, columns] if self.weighted and (cells[rows, columns] != 1).any() else None
        ids = list(dict.fromkeys([*names, *self.ids]))
        if not (self.sides or self.directed or np.allclose(cells[heads], cells[heads].T, atol=0, equal_nan=True)):
            self.notes.append("the matrix is not symmetric, so each pair has its larger entry (or say directed=True)")
        return Graph.from_arrays(
            ids, rows, heads[columns], weights, directed=self.directed, attributes=self.attributes, merge="max"
        )


def _present(ids: list[str], values: Iterable[Any]) -> dict[str, Any]:
    return {node: value for node, value in zip(ids, values, strict=True) if value is not None}


def _place(frame: Any, given: str | int | None) -> int | None:
    if given is None:
        return None
    if given in frame.columns:
        return list(frame.columns).index(given)
    if str(given).isdecimal() and 1 <= int(given) <= len(frame.columns):
        return int(given) - 1
    raise UsageError(f"The DataFrame has no column {quoted(given)}. Its columns are: {listed(frame.columns)}.")


def _ids(series: Any, own: dict[str, Any]) -> list[str]:
    """Return a column's ids, and note in ``own`` the values that are not text.

    As in a file, 1 in a column of numbers is "1" in a column of text. A column that mixes types must tell them apart.
    """
    if series.isna().any():
        raise InputError(
            f"Row {quoted(series.index[series.isna().argmax()])} of the DataFrame has no id in {quoted(series.name)}. "
            "Drop the row; if the id is NA or the like, read the file with coterie.read_graph."
        )
    # pandas turns a column of whole numbers into floats as soon as one is missing, and leaves them so.
    if series.dtype.kind == "f" and are_whole_floats(series.to_numpy()):
        series = series.astype("int64")
    values = series.tolist()
    ids = [str(value) for value in values]
    mixed = len(set(map(type, values))) > 1
    for name, value in zip(ids, values, strict=True):
        if mixed or not isinstance(value, str):
            first = own.setdefault(name, value)
            if mixed and first != value:
                raise same_spelling(first, value)
    return ids

"""Matrices in the files of MATLAB, scipy and numpy. Nothing is ever unpickled."""

from __future__ import annotations

import io
import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from coterie._util.text import listed, quoted
from coterie.errors import CoterieError
from coterie.formats.assembly import WEIGHT_FIX, assemble, numbered_sides
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.limits import MAX_DEPTH, NODE_BYTES
from coterie.graph import Graph

_USUAL = ("network", "a", "adj", "adjacency", "net", "graph", "w")
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
"""The types of element in a MATLAB file."""
_CHARACTERS, _SPARSE, _FUNCTION = 4, 5, 16
"""Classes of variable. Those between the last two are dense numbers."""


def read_mat(document: Document) -> Graph:
    """Read the adjacency matrix of a MATLAB file, also from a struct such as SuiteSparse's ``Problem``."""
    from scipy.io import loadmat

    if document.data.startswith(b"MATLAB 7.3"):
        raise document.error("it is a MATLAB 7.3 file. Coterie does not read that. Save it again with '-v7'.")
    with _reading(document, "a MATLAB file"):
        _inspect(document, memoryview(document.data)[128:], "<" if document.data[126:128] == b"IM" else ">", 0, [0])
        found = {name: value for name, value in loadmat(io.BytesIO(document.data)).items() if name[:2] != "__"}
        for name, value in list(found.items()):
            if value.dtype.names and value.size == 1:
                found |= {f"{name}.{field}": value[field].item() for field in value.dtype.names}
        return _graph(document, found)


def read_npz(document: Document) -> Graph:
    """Read what ``scipy.sparse.save_npz``, ``numpy.savez`` or ``numpy.save`` wrote."""
    from scipy.sparse import csr_array, load_npz

    with _reading(document, "a numpy file"):
        if document.data.startswith(b"\x93NUMPY"):
            return _graph(document, {"array": np.load(io.BytesIO(document.data), allow_pickle=False)})
        with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
            document.require_room(sum(entry.file_size for entry in archive.infolist()), "it unpacks")
        with np.load(io.BytesIO(document.data), allow_pickle=False) as stored:
            if {"format", "shape", "data"} <= {*stored}:
                document.require_room(int(max(stored["shape"])) * NODE_BYTES, "the declared nodes come")
                return _graph(document, {"matrix": load_npz(io.BytesIO(document.data))})
            if "adj_indptr" in stored:
                parts = tuple(stored[f"adj_{part}"] for part in ("data", "indices", "indptr"))
                labels = {"labels": stored["labels"]} if "labels" in stored else {}
                return _graph(document, {"adj": csr_array(parts, shape=tuple(stored["adj_shape"])), **labels})
            return _graph(document, dict(stored))


@contextmanager
def _reading(document: Document, what: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except CoterieError:
        raise
    except Exception as error:  # scipy and numpy raise a dozen kinds for a damaged file.
        if "pickle" in str(error):
            raise document.error("it holds pickled objects, which could run code. Save a matrix of numbers.") from None
        raise document.error(f"it cannot be read as {what} ({quoted(error)}). Check that it is whole.") from None


def _inspect(document: Document, data: memoryview, order: str, depth: int, unpacked: list[int]) -> None:
    """Hold a MATLAB file's variables to the limits. scipy trusts their types and sizes, and may crash on wrong ones."""
    if depth > MAX_DEPTH:
        raise document.too_deep()
    for kind, content in _elements(data, order):
        if kind == _COMPRESSED:
            stream, whole, rest = zlib.decompressobj(), bytearray(), bytes(content)
            while chunk := stream.decompress(rest, 2**24):
                whole += chunk
                rest, unpacked[0] = stream.unconsumed_tail, unpacked[0] + len(chunk)
                document.require_room(unpacked[0], "it unpacks")
            _inspect(document, memoryview(whole), order, depth + 1, unpacked)
        elif kind == _MATRIX and len(content):
            _inspect(document, content, order, depth + 1, unpacked)
            _inspect_matrix(document, list(_elements(content, order)), order)


def _inspect_matrix(document: Document, parts: list[tuple[int, memoryview]], order: str) -> None:
    """Check the parts of one variable: its flags, its sizes, its name, and what its class calls for."""
    flags, _ = struct.unpack(f"{order}II", parts[0][1])
    kind, imaginary = flags & 0xFF, bool(flags & 0x800)
    if _CHARACTERS <= kind < _FUNCTION:
        expected = 4 if kind == _CHARACTERS else (6 if kind == _SPARSE else 4) + imaginary
        if len(parts) != expected or any(part not in _PLAIN for part, _ in parts):
            raise ValueError("a matrix lacks a part")
    if kind < _FUNCTION:
        sizes = struct.unpack(f"{order}{len(parts[1][1]) // 4}i", parts[1][1])
        if len(sizes) < 2 or min(sizes) < 0:
            raise ValueError("a matrix lacks its sizes")
        size = max(sizes) * NODE_BYTES if kind == _SPARSE else math.prod(sizes)
        document.require_room(size, "a declared matrix comes")


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        kind, size, start = (kind & 0xFFFF, kind >> 16, at + 4) if kind >> 16 else (kind, size, at + 8)
        if start + size > len(data) or kind not in {*_PLAIN, _MATRIX, _COMPRESSED}:
            raise ValueError("an element is damaged")
        yield kind, data[start : start + size]
        at = start + size + (0 if kind == _COMPRESSED else -(start + size - at) % 8)


def _graph(document: Document, found: dict[str, Any]) -> Graph:
    from scipy.sparse import coo_array

    numeric = {name: value for name, value in found.items() if hasattr(value, "dtype") and value.dtype.kind in "biuf"}
    name = _chosen(document, {name: value for name, value in numeric.items() if value.ndim == 2})
    matrix = numeric.pop(name)
    height, width = matrix.shape
    document.require_room(max(height, width) * NODE_BYTES, "the declared nodes come")
    dense = isinstance(matrix, np.ndarray)
    if dense and height != width and min(height, width) <= 3 and matrix.max() > 1 and not document.options.wants_sides:
        fix = "Save a list of edges as CSV, or say --two-mode if its rows and columns are two kinds of node."
        raise document.error(f"{quoted(name)}, of {height:,} by {width:,}, is no adjacency matrix. {fix}")
    entries = coo_array(_checked(matrix).astype(np.float64))
    entries.sum_duplicates()
    entries.eliminate_zeros()
    weights = None if (entries.data == 1).all() or not document.options.weighted else entries.data
    if weights is not None and not (np.isfinite(weights) & (weights >= 0)).all():
        raise document.error(f"a weight in {quoted(name)} is negative or not finite. {WEIGHT_FIX}")
    if height != width or document.options.wants_sides:
        side_of = numbered_sides(document, height, width)
        return assemble(document, list(side_of), entries.row, entries.col + height, weights, side_of=side_of)
    ids = [str(number) for number in range(height)]
    document.note("nodes numbered from 0")
    for key, value in list(numeric.items()):
        if isinstance(value, np.ndarray) and value.ndim == 2 and 1 < value.shape[1] <= 20 < len(value) == height:
            numeric |= {f"{key}_{at}": column for at, column in enumerate(value.T, 1) if value.max() > 1}
    attributes = {key: values for key, value in numeric.items() if (values := _attribute(ids, value))}
    return assemble(document, ids, entries.row, entries.col, weights, attributes=attributes)


def _chosen(document: Document, matrices: dict[str, Any]) -> str:
    wanted = document.options.member
    if wanted is not None and not document.members:
        names = [name for name in matrices if name == wanted]
    else:
        names = [name for name, matrix in matrices.items() if min(matrix.shape) > 1]
        names = [name for name in names if len({*matrices[name].shape}) == 1] or names
        names = [name for name in names if name.rpartition(".")[2].lower() in _USUAL] or names
    if len(names) != 1:
        offer = listed(f"{name} ({' by '.join(map(str, matrix.shape))})" for name, matrix in matrices.items())
        raise document.error(f"its matrices of real numbers are: {offer or 'none'}. Name one with the option member.")
    if len(matrices) > 1:
        document.note(f"read the matrix {quoted(names[0])}")
    return names[0]


def _checked(matrix: Any) -> Any:
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _attribute(ids: list[str], value: Any) -> dict[str, Any]:
    """Return a vector with a number for each node, or the groups of a matrix that has a column for each."""
    from scipy.sparse import coo_array

    if isinstance(value, np.ndarray) and value.size == len(ids) == max(value.shape, default=0):
        numbers = value.ravel().tolist()
        return {node: int(n) if n % 1 == 0 else n for node, n in zip(ids, numbers, strict=True) if n == n}
    if value.ndim != 2 or value.shape[0] != len(ids) or value.shape[1] >= min(len(ids), 500):
        return {}
    entries, groups = coo_array(_checked(value)), dict[str, list[int]]()
    for row, column in (
        zip(entries.row.tolist(), entries.col.tolist(), strict=True) if (entries.data == 1).all() else ()
    ):
        groups.setdefault(ids[row], []).append(column)
    return groups


def _is_numpy(document: Document) -> bool:
    data = document.data
    first = data[30 : 30 + int.from_bytes(data[26:28], "little")] if data.startswith(b"PK\x03\x04") else b""
    return data.startswith(b"\x93NUMPY") or first.endswith(b".npy")


MAT = Format((), read_mat, signature=r"MATLAB \d\.\d MAT-file")
NPZ = Format((".npz", ".npy"), read_npz, recognises=_is_numpy)

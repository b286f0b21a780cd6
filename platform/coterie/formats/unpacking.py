"""Undo compression and archiving, by content and within a bound."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from coterie._util.text import listed, quoted

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_LAYERS = 3
_LONGEST_WINDOW = 31
"""``zstd --long=31`` is the most that there is."""
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    zlib.error,
    zstd.ZstdError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)
_PACKED = re.compile(r"\.(gz|gzip|bz2|xz|zst|zip|tar|tgz)$", re.IGNORECASE)
_ASIDE = re.compile(r"(^|/)(\.[^/]|__MACOSX|readme|licen[cs]e|meta\.)", re.IGNORECASE)
_GRAPH = re.compile(r"(^|/)out\.|\.(gml|graphml|gexf|net|mtx|edges|edgelist)$", re.IGNORECASE)
_EDGES = re.compile(r"(?<![a-z])(edges|relationships)\]?\.(csv|tsv|txt)(\.gz)?$", re.IGNORECASE)
_PROJECTS = {
    r"META-INF/manifest\.xml": "an OpenDocument file, which Coterie does not read. Save it as .xlsx or .csv.",
    r"word/document\.xml": "a Word document, which Coterie does not read. Save its table as .csv.",
    r"Project_xml": "a Gephi project, which Coterie does not read. Export the graph as GEXF.",
    r"CytoscapeSession.*": "a Cytoscape session, which Coterie does not read. Export the network as GraphML.",
}


class UnpackingError(Exception):
    """The file is damaged, or is no archive of graphs."""


class Ambiguous(UnpackingError):
    """The ``archive`` does not say which of its ``members`` is meant."""

    def __init__(self, message: str, members: list[str], archive: bytes) -> None:
        super().__init__(message)
        self.members, self.archive = members, archive


def is_aside(name: str) -> bool:
    """Say whether a file among others, such as a README, holds no data."""
    return bool(_ASIDE.search(name))


def unpack(
    data: bytes, name: str, room: int, member: str | None, note: Callable[[str], None]
) -> tuple[bytes, str, list[str]]:
    """Return the innermost content, its name, and the names of all files in its archive.

    Reading stops one byte past ``room``.
    """
    members: list[str] = []

    def choose(names: list[str]) -> str:
        members[:] = [PurePosixPath(entry).name for entry in names]
        found = _meant(names, member)
        if len(found) != 1:
            message = f"the archive holds: {listed(names, 10) or 'nothing'}. Name one with the option member."
            raise Ambiguous(message, found if member is None else [], data)
        if len(names) > 1:
            note(f"read {quoted(found[0])} from the archive")
        return found[0]

    try:
        for _ in range(_LAYERS + 1):
            opened = None if len(data) > room else _open(data, name, choose)
            if opened is None:
                return data, name, members
            stream, name = opened
            content = io.BytesIO()
            while content.tell() <= room and (chunk := stream.read(2**20)):
                content.write(chunk)
            data = content.getvalue()
    except _DAMAGE as error:
        raise UnpackingError(f"it cannot be unpacked ({error}). Check that it is whole.") from None
    raise UnpackingError(f"it is packed in more than {_LAYERS} layers. Unpack it first.")


def _open(data: bytes, name: str, choose: Callable[[list[str]], str]) -> tuple[Any, str] | None:
    packed, inner = io.BytesIO(data), _PACKED.sub("", name)
    if data.startswith(b"\x1f\x8b"):
        return gzip.open(packed), inner
    if re.match(rb"BZh\d(1AY&SY|\x17rE8P)", data):
        return bz2.open(packed), inner
    if data.startswith(b"\xfd7zXZ\0"):
        return lzma.open(packed), inner
    if data.startswith(b"\x28\xb5\x2f\xfd"):
        return zstd.open(packed, options={zstd.DecompressionParameter.window_log_max: _LONGEST_WINDOW}), inner
    if data.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(packed)
        entries = [entry for entry in archive.namelist() if not entry.endswith("/")]
        if "xl/workbook.xml" in entries or (entries and all(entry.endswith(".npy") for entry in entries)):
            return None
        for pattern, what in _PROJECTS.items():
            if any(re.fullmatch(pattern, entry) for entry in entries):
                raise UnpackingError(f"it is {what}")
        chosen = choose(entries)
        return archive.open(chosen), PurePosixPath(chosen).name
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        tape = tarfile.open(fileobj=packed, mode="r:")  # noqa: SIM115
        chosen = choose([entry.name for entry in tape if entry.isfile()])
        return tape.extractfile(chosen), PurePosixPath(chosen).name
    return None


def _meant(names: list[str], member: str | None) -> list[str]:
    if member is not None:
        return [member] if member in names else [name for name in names if PurePosixPath(name).name == member]
    found = [name for name in names if not is_aside(name)]
    found = [name for name in found if _GRAPH.search(name)] or found
    return [name for name in found if _EDGES.search(name)] or found

"""A file as every reader sees it: unpacked, decoded, with the user's options and the notes made while reading."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from coterie._util.options import require_choice, require_range
from coterie._util.text import did_you_mean, quoted, shell_line
from coterie.columns import Unclear
from coterie.errors import InputError, UsageError
from coterie.formats import limits
from coterie.formats.decoding import DecodingError, decode
from coterie.formats.unpacking import Ambiguous, UnpackingError, unpack

NETWORKS = ("citation", "references", "co-citation", "coupling", "co-author", "keyword")
"""What can be made of bibliographic records."""


class SeveralFiles(InputError):
    """An archive does not say which of its ``members`` is meant. Its bytes are ``archive``."""

    members: list[str]
    archive: bytes


@dataclass(frozen=True)
class Options:
    """What overrides a reader's guesses; None leaves the guess. ``read_graph`` explains each."""

    directed: bool | None = None
    weighted: bool = True
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comments: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    sheet: str | None = None
    member: str | None = None
    source_column: str | int | None = None
    target_column: str | int | None = None
    weight: str | int | None = None
    nodes: str | os.PathLike[str] | None = None
    ids: str | None = None
    merge: str | None = None
    two_mode: bool | None = None
    project: str | int | None = None
    network: str | None = None
    split: str | None = None
    label_column: str | int | None = None
    edges_where: str | None = None
    min_weight: float | None = None
    synonyms: str | os.PathLike[str] | None = None
    max_authors: int | None = None
    max_expansion: float = limits.MAX_EXPANSION

    def __post_init__(self) -> None:
        choices = {"decimal": (".", ","), "ids": ("id", "label"), "merge": ("sum", "max", "min", "count")}
        for name, allowed in {**choices, "network": NETWORKS}.items():
            if getattr(self, name) is not None:
                require_choice(name, getattr(self, name), allowed)
        if self.project is not None and self.two_mode is False:
            raise UsageError("Only two-mode data can be projected. Drop --project or --one-mode.")
        if self.network is not None and (self.names_columns or self.wants_sides):
            raise UsageError("--network says how the records are linked. Drop it, or the columns and sides.")
        if self.min_weight is not None and not self.weighted:
            raise UsageError("--min-weight needs the weights. Drop it or --unweighted.")
        require_range("min_weight", self.min_weight, 0)
        require_range("max_authors", self.max_authors, 2)
        require_range("skip_rows", self.skip_rows, 0)
        require_range("max_expansion", self.max_expansion, 1)

    @property
    def names_columns(self) -> bool:
        """Whether the user says that the rows are edges, by naming an end."""
        return self.source_column is not None or self.target_column is not None

    @property
    def wants_sides(self) -> bool:
        """Whether the user says that the data has two kinds of node."""
        return bool(self.two_mode) or self.project is not None


class Document:
    """The content of the file at ``path``. ``name`` is its name without the suffixes of compression.

    Beside its ``notes``, a reader leaves the ``columns`` that it used, the ``first_edges`` in the file's order, and the
    names of the ``sides`` if the nodes are of two kinds. It adds to ``used`` the options that not every reader can use.
    ``packed`` stands in for the file's bytes.
    """

    def __init__(
        self, path: str | os.PathLike[str], options: Options | None = None, packed: bytes | None = None
    ) -> None:
        self.path, self.options = Path(path).expanduser(), options or Options()
        self.notes: list[str] = []
        self.columns: dict[str, str | int] = {}
        self.first_edges: list[tuple[str, str]] = []
        self.sides: tuple[str, str] | None = None
        self.used: set[str] = set()
        self.sheets: dict[str, Any] | None = None
        try:
            packed = self.path.read_bytes() if packed is None else packed
        except FileNotFoundError:
            beside = os.listdir(self.path.parent) if self.path.parent.is_dir() else []
            hint = did_you_mean(self.path.name, beside) or " Check the path."
            raise InputError(f"There is no file {self.path}.{hint}") from None
        except OSError as error:
            raise self.error(f"it cannot be read ({error.strerror}). Name a file that you may read.") from None
        self._room = int(min(2**62, max(limits.FREE_BYTES, len(packed) * self.options.max_expansion)))
        try:
            unpacked = unpack(packed, self.path.name, self._room, self.options.member, self.note)
        except Ambiguous as error:
            several = SeveralFiles(f"{self.path}: {error}")
            several.members, several.archive = error.members, error.archive
            raise several from None
        except UnpackingError as error:
            raise self.error(str(error)) from None
        self.data, self.name, self.members = unpacked
        self.require_room(len(self.data), "it unpacks")
        self.suffix = Path(self.name).suffix.lower()
        if self.options.sheet is not None and self.options.nodes is None and not self.data.startswith(b"PK"):
            raise UsageError(f"{self.path} is no workbook, so it has no sheet. Leave out that option.")

    @cached_property
    def head(self) -> str:
        """The start of the file, with its ASCII characters readable in any encoding."""
        start = self.data[:32768].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:8192]
        return start.decode("latin-1").replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def text(self) -> str:
        """The decoded content, with Unix line ends."""
        try:
            text = decode(self.data, self.options.encoding, self.note)
        except DecodingError as error:
            raise self.error(*error.args) from None
        return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield the lines that are not blank, trimmed and with their numbers."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if len(line) > limits.MAX_LINE_BYTES:
                raise self.error(f"the line is longer than {limits.MAX_LINE_BYTES // 2**20} MB.", number)
            if line := line.strip():
                yield number, line

    def count(self, word: str, what: str, line: int | None = None) -> int:
        """Return a declared number of nodes, which must be in proportion to the file."""
        if not (word.isascii() and word.isdecimal()) or len(word) > 18:
            raise self.error(f"expected the number of {what}, not {quoted(word)}.", line)
        self.require_room(int(word) * limits.NODE_BYTES, f"the declared {what} come", line)
        return int(word)

    def note(self, remark: str, count: int | None = None) -> None:
        """Record an inference. With ``count``, ``{s}`` in the remark marks a plural, and 0 records nothing."""
        if count is not None:
            remark = f"{count:,} " + remark.replace("{s}", "s" * (count != 1))
        if count != 0 and remark not in self.notes:
            self.notes.append(remark)

    def error(self, cause: str, line: int | str | None = None) -> InputError:
        """Return an error that names the file and the place: a line's number, or words such as ``edge 3``."""
        place = "" if line is None else f", {line}" if isinstance(line, str) else f", line {line}"
        return InputError(f"{self.path}{place}: {cause}")

    @contextmanager
    def judging(self, line: int | str | None = None) -> Iterator[None]:
        """Name the file in the error for columns whose meaning is unclear."""
        try:
            yield
        except Unclear as error:
            flags = [word for key, value in error.options.items() for word in (f"--{key.replace('_', '-')}", value)]
            command = shell_line("coterie", "import", self.path, "--name", "NAME", *flags)
            raise self.error(f"{error} For example: {command}" if flags else str(error), line) from None

    def require_room(self, size: int, what: str, line: int | None = None) -> None:
        """Refuse content that would take ``size`` bytes, if that is out of proportion to the file."""
        if size > self._room:
            raise self.error(
                f"{what} to more than {self._room // 2**20:,} MB, over {self.options.max_expansion:g} times the "
                "file's size. If you trust the file, raise the option max_expansion.",
                line,
            )

    def too_deep(self, line: int | None = None) -> InputError:
        """Return the error for content that nests past the limit."""
        return self.error(f"it nests more than {limits.MAX_DEPTH} levels deep, which no graph needs.", line)

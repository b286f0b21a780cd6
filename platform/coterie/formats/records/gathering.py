"""Gather the works of several files, of a folder or of an archive."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from coterie._util.text import counted, listed, quoted
from coterie.errors import InputError
from coterie.formats.base import FORMATS, format_name
from coterie.formats.document import Document, Options, SeveralFiles
from coterie.formats.foreign import Foreign
from coterie.formats.records.works import Work
from coterie.formats.unpacking import is_aside

_ONLY_RECORDS = "Only exports of papers make one corpus, so give any other file by itself."


def gathered(paths: Sequence[Path], options: Options) -> tuple[list[Work], Document]:
    """Return the works in all the files, and a document that stands for them all, with their notes and format."""
    whole = Document(paths[0], replace(options, sheet=None), b"")
    works: list[Work] = []
    formats: Counter[str] = Counter()
    for path in paths:
        found, others = formats.total(), []
        for document, named in _documents(path, options):
            try:
                name = format_name(document)
            except Foreign:
                if named:
                    raise
                name = "edgelist"
            read = FORMATS.get(name).works
            if read is None and named:
                raise document.error(f"it holds no records of papers. {_ONLY_RECORDS}")
            if read is None:
                others.append(document.name)
                continue
            works += read(document)
            formats[name] += 1
            whole.used |= document.used
            for note in document.notes:
                if note.startswith("encoding") or "skipped" in note:
                    whole.note(f"{quoted(document.name)}: {note}")
        if formats.total() == found:
            how = "Name one of its files." if path.is_dir() else "Name one with the option member."
            raise InputError(f"{path}: it holds: {listed(others, 10) or 'nothing'}. {_ONLY_RECORDS} {how}")
        if others:
            whole.note(f"left out {listed(map(quoted, others), 5)}, which hold no records")
    whole.note(f"{counted(formats.total(), 'file')} of {listed(sorted(formats))}")
    whole.options = replace(whole.options, format=formats.most_common(1)[0][0])
    return works, whole


def _documents(path: Path, options: Options, named: bool = True) -> Iterator[tuple[Document, bool]]:
    """Yield each file under ``path``, and whether the user ``named`` that very one."""
    if path.is_dir():
        for inner in sorted(path.rglob("*")):
            if inner.is_file() and not is_aside(inner.relative_to(path).as_posix()):
                yield from _documents(inner, options, named=False)
        return
    try:
        yield Document(path, options), named
    except SeveralFiles as several:
        if not several.members:
            raise
        archive, size = Document(path, replace(options, member=several.members[0])), 0
        for member in several.members:
            document = Document(path, replace(options, member=member), several.archive)
            archive.require_room(size := size + len(document.data), "it unpacks")
            document.path = path / member
            yield document, False

"""Write a file so that it appears whole or not at all."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from coterie.errors import InputError

Place = str | os.PathLike[str]


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a draft beside ``path``, with the same suffixes, and move it into place if the block succeeds."""
    target = Path(path).expanduser()
    draft = target.parent / f".{secrets.token_hex(4)}-{target.name}"
    try:
        draft.touch()
        yield draft
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror or error}. Choose another place.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def require_writable(path: Place) -> None:
    """Refuse a place that cannot be written, before the work whose result would be lost."""
    target = Path(path).expanduser()
    if target.is_dir():
        raise InputError(f"Cannot write {target}: it is a folder. Name a file.")
    if not (target.parent.is_dir() and os.access(target.parent, os.W_OK)):
        raise InputError(f"Cannot write {target}: its folder is missing or read-only. Choose another place.")

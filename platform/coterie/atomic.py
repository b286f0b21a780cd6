"""Write a file so that it appears whole or not at all."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from coterie.errors import InputError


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

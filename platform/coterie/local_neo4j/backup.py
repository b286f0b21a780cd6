"""Dump the built-in server's database to a file, and load one."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from coterie._util.files import atomic_path
from coterie.errors import InputError, StoreError
from coterie.local_neo4j.server import DATABASE, LocalServer


def dump(server: LocalServer, path: Path) -> None:
    """Write the whole database to ``path``, in the format of ``neo4j-admin database dump``."""
    with atomic_path(path) as draft:
        # Only a cleanly stopped database can be dumped, and starting recovers one that crashed.
        server.start()
        with server.stopped(), draft.open("wb") as file:
            server.admin("database", "dump", DATABASE, "--to-stdout", stdout=file)


def load(server: LocalServer, path: Path) -> None:
    """Replace the whole database with the dump at ``path``. A broken dump changes nothing."""
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the path.")
    data = server.folder / "data"
    with server.stopped(), tempfile.TemporaryDirectory(dir=server.folder) as scratch:
        # neo4j-admin deletes the old database before it reads the dump, so the dump is loaded beside it.
        extra = Path(scratch, "neo4j.conf")
        extra.write_text(f"server.directories.data={Path(scratch).name}/data\n", "utf-8")
        try:
            with path.open("rb") as file:
                server.admin("database", "load", DATABASE, "--from-stdin", f"--additional-config={extra}", stdin=file)
        except StoreError as error:
            raise InputError(f"{path} is not a whole Neo4j dump, and nothing was changed. ({error})") from None
        for part in ("databases", "transactions"):
            (data / part).mkdir(parents=True, exist_ok=True)
            if (data / part / DATABASE).exists():
                shutil.move(data / part / DATABASE, Path(scratch, f"old-{part}"))
            shutil.move(Path(scratch, "data", part, DATABASE), data / part / DATABASE)

"""Bring a database up to the schema that this version of Coterie needs."""

from __future__ import annotations

import hashlib
import re
import time
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files

from neo4j.exceptions import Neo4jError

from coterie.errors import StoreError
from coterie.store.connection import Store, statement
from coterie.store.old_answers import move_answers

_OLDEST_SERVER = (5, 26)
_ATTEMPTS = 8
_IN_PYTHON = {4: move_answers}
"""What a migration does after its statements, because Cypher cannot read JSON."""


@dataclass(frozen=True)
class Migration:
    """One numbered file. Each of its statements ends a line with ``;`` and is safe to run again."""

    version: int
    text: str

    @property
    def checksum(self) -> str:
        """The SHA-256 of the text, with Unix line ends."""
        return hashlib.sha256(self.text.encode()).hexdigest()

    @property
    def statements(self) -> list[str]:
        """The statements, without comment lines."""
        code = re.sub(r"(?m)^\s*//.*$", "", self.text)
        return [part.strip() for part in re.split(r"(?m);\s*$", code) if part.strip()]


def shipped() -> list[Migration]:
    """Return the migrations in ``migrations/``, oldest first."""
    named = ((re.fullmatch(r"V(\d+)__\w+\.cypher", file.name), file) for file in files("coterie_migrations").iterdir())
    return sorted((Migration(int(m[1]), file.read_text("utf-8")) for m, file in named if m), key=lambda m: m.version)


def server_version(store: Store) -> str:
    """Return the server's version, and refuse one that is too old. Nothing is retried, so a bad address fails fast."""
    [(version,)] = store.stream("server/version")
    if tuple(int(part) for part in re.findall(r"\d+", version)[:2]) < _OLDEST_SERVER:
        raise StoreError(f"Neo4j at {store.address.uri} is version {version}. Coterie needs 5.26 or later.")
    return str(version)


def migrate(store: Store, migrations: list[Migration] | None = None) -> list[int]:
    """Apply the migrations that the database lacks, and return their versions."""
    known = {migration.version: migration for migration in migrations or shipped()}
    applied = {row["version"]: row["checksum"] for row in store.read("migrations/list")}
    for version, checksum in applied.items():
        if version not in known:
            raise StoreError(
                f"A newer Coterie wrote this database (schema {version}; this one knows {max(known)}). Upgrade Coterie."
            )
        if checksum != known[version].checksum:
            raise StoreError(f"Migration {version} differs from the one that this database ran. Reinstall Coterie.")
    pending = [migration for version, migration in known.items() if version not in applied]
    for migration in pending:
        for text in migration.statements:
            _run(store, text)
        if migration.version in _IN_PYTHON:
            _IN_PYTHON[migration.version](store)
        while store.read("migrations/await"):
            time.sleep(0.1)
        store.write("migrations/record", version=migration.version, checksum=migration.checksum)
    return [migration.version for migration in pending]


def _run(store: Store, text: str) -> None:
    # Two first connections may race to make the same index; the loser finds it in place on its next attempt.
    constraint = re.match(r"CREATE CONSTRAINT (coterie_\w+)", text)
    with store.session(write=True) as session:
        for attempt in range(1, _ATTEMPTS + 1):
            try:
                session.run(text).consume()
                return
            except Neo4jError as error:
                if attempt == _ATTEMPTS or not (error.is_retryable() or "Schema" in str(error.code)):
                    raise
                time.sleep(0.2 * attempt)
                # If Neo4j dies while making a constraint, its index stays behind and blocks the name for good.
                if constraint and attempt >= _ATTEMPTS // 2:
                    with suppress(Neo4jError):
                        session.run(statement("migrations/drop_orphan"), name=constraint[1]).consume()

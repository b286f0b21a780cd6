"""The key of anonymised crawls: it hashes ids, and seals what a resume needs."""

from __future__ import annotations

import base64
import hashlib
import hmac
import json
import logging
import os
import secrets
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import platformdirs
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from coterie.errors import InputError

_SHORTEST = 16
_ID_BYTES, _NONCE_BYTES = 16, 12

log = logging.getLogger(__name__)


class Key:
    """Two keys drawn from one secret by scrypt: one for HMAC-SHA-256, and one for AES-256-GCM.

    >>> key = Key(b"correct horse battery staple")
    >>> len(key.hide("ann")), key.unseal(key.seal(["ann"]))
    (32, ['ann'])
    """

    def __init__(self, secret: bytes) -> None:
        drawn = hashlib.scrypt(secret, salt=b"coterie anonymize 1", n=2**14, r=8, p=1, dklen=64)
        self._hashing, self._cipher = drawn[:32], AESGCM(drawn[32:])

    def hide(self, node: str) -> str:
        """Return the 128-bit keyed hash of an id, in hexadecimal."""
        return hmac.digest(self._hashing, node.encode(errors="surrogatepass"), "sha256")[:_ID_BYTES].hex()

    def seal(self, value: Any) -> str:
        """Encrypt a JSON value."""
        nonce, data = secrets.token_bytes(_NONCE_BYTES), zlib.compress(json.dumps(value, default=str).encode(), 1)
        return base64.b64encode(nonce + self._cipher.encrypt(nonce, data, None)).decode()

    def unseal(self, sealed: str) -> Any:
        """Return the value that ``seal`` was given."""
        data = base64.b64decode(sealed)
        try:
            return json.loads(zlib.decompress(self._cipher.decrypt(data[:_NONCE_BYTES], data[_NONCE_BYTES:], None)))
        except InvalidTag:
            raise InputError(
                "This crawl was anonymised with another key. Give that key in COTERIE_KEY or COTERIE_KEY_FILE."
            ) from None


def load_key(*, create: bool = True) -> Key:
    """Return the key in COTERIE_KEY, else in the file COTERIE_KEY_FILE, else in the user's own file.

    With ``create``, the user's own file is made when it is missing.
    """
    secret, where = os.fsencode(os.environ.get("COTERIE_KEY", "")).strip(), "COTERIE_KEY"
    if not secret:
        named = os.environ.get("COTERIE_KEY_FILE")
        folder = os.environ.get("COTERIE_HOME") or platformdirs.user_config_dir("coterie")
        path = (Path(named) if named else Path(folder, "anonymize.key")).expanduser()
        try:
            if create and not named and not path.exists():
                _create(path)
            secret, where = path.read_bytes().strip(), str(path)
            if os.name == "posix" and path.stat().st_mode & 0o077:
                log.warning("Others can read the key in %s. Run: chmod 600 %s", path, path)
        except OSError as error:
            raise InputError(
                f"Cannot read the key in {path}: {error.strerror}. Give the key in COTERIE_KEY or COTERIE_KEY_FILE."
            ) from None
    if len(secret) < _SHORTEST:
        raise InputError(f"The key in {where} could be guessed. Use at least {_SHORTEST} random characters.")
    return Key(secret)


def _create(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError), open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        file.write(f"{secrets.token_hex(32)}\n")
        log.info("Made a key for anonymised crawls in %s. Keep it private; they cannot resume without it.", path)

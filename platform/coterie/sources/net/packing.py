"""Unpack a body by its content codings, never to more than a given size."""

from __future__ import annotations

import re
import sys
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import brotli
import httpx

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

ACCEPTED = "gzip, deflate, br, zstd"
_GZIP_OR_ZLIB, _RAW = zlib.MAX_WBITS | 32, -zlib.MAX_WBITS
_GZIP_MARK, _ZSTD_MARK = b"\x1f\x8b", b"\x28\xb5\x2f\xfd"
_CONTROL = re.compile(rb"[\x00-\x08\x0b\x0e-\x1a\x1c-\x1f]")
_TAG = re.compile(rb"\s*<[!?a-zA-Z][-a-zA-Z]")
_SNIFFED = 1445
_MOST_CONTROLS = 0.03
"""A tenth of packed data's bytes are control characters, and hardly any of a text's."""

Unpacked = tuple[bytes, bool]
"""The bytes, and whether the packed stream reached its end."""


class Unreadable(httpx.TransportError):
    """A body is damaged or ends too soon. Like a broken connection, that is worth another try."""


def unpack(body: bytes, codings: Iterable[str], most: int, cut: bool = False) -> tuple[bytes, bool]:
    """Return at most ``most`` unpacked bytes, and whether there are more. ``cut`` says that ``body`` is only a start.

    As in a browser, a blank or unknown coding changes nothing.

    >>> unpack(zlib.compress(b"long enough"), ["", "Deflate"], 4)
    (b'long', True)
    """
    for coding in reversed([coding.strip().lower() for coding in codings]):
        if body and coding in _UNPACKERS:
            try:
                body, ended = _UNPACKERS[coding](body, most + 1)
            except (zlib.error, brotli.error, zstd.ZstdError):
                raise Unreadable("the body is damaged") from None
            cut = cut or len(body) > most
            if not (ended or cut):
                raise Unreadable("the body ends too soon")
    return body[:most], cut or len(body) > most


def unpack_unannounced(body: bytes, most: int, cut: bool = False) -> tuple[bytes, bool]:
    """Unpack text that no header says is packed: archives rename that header, and sitemaps come as ``.gz`` files."""
    start = body[:_SNIFFED]
    controls = len(_CONTROL.findall(start))
    if start.startswith((b"\xff\xfe", b"\xfe\xff")) or (start.lstrip().startswith(b"<") and not controls):
        return body, cut
    for coding in ("zstd", "deflate", "br"):
        with suppress(Unreadable):
            found = unpack(body, [coding], most, cut)
            if len(found[0]) > len(body) // 2:
                return found
    # UTF-16 is full of zeros.
    garbled = controls - start.count(0) > _MOST_CONTROLS * len(start) and not _TAG.match(start)
    if garbled or start.startswith((_GZIP_MARK, _ZSTD_MARK)):
        raise Unreadable("the body is not text")
    return body, cut


def _members(body: bytes, most: int, opened: Callable[[], Any], mark: bytes) -> Unpacked:
    """Read one stream after another. Anything else that follows the last is ignored."""
    whole = bytearray()
    while True:
        stream = opened()
        whole += stream.decompress(body, most - len(whole))
        body = stream.unused_data
        if not stream.eof or len(whole) >= most or not body.startswith(mark):
            return bytes(whole), stream.eof


def _gzip(body: bytes, most: int) -> Unpacked:
    return _members(body, most, lambda: zlib.decompressobj(_GZIP_OR_ZLIB), _GZIP_MARK)


def _deflate(body: bytes, most: int) -> Unpacked:
    try:
        return _gzip(body, most)
    except zlib.error:
        return _members(body, most, lambda: zlib.decompressobj(_RAW), _GZIP_MARK)


def _zstd(body: bytes, most: int) -> Unpacked:
    return _members(body, most, zstd.ZstdDecompressor, _ZSTD_MARK)


def _brotli(body: bytes, most: int) -> Unpacked:
    stream = brotli.Decompressor()
    return stream.process(body, output_buffer_limit=most), stream.is_finished()


_UNPACKERS = {"gzip": _gzip, "x-gzip": _gzip, "deflate": _deflate, "br": _brotli, "zstd": _zstd}

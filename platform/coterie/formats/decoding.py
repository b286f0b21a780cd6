"""Turn a file's bytes into text."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable
from itertools import islice

from coterie._util.text import quoted
from coterie.errors import UsageError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1258)), "cp874", "cp932", "cp949", "cp950", "gb18030"]
_ENOUGH_BYTES = 200
_ODD = re.compile(r"\ufffd|[A-Za-z][£¥³¹¾¿¼¯ˆƒ]|[£³¹¯¥][a-z]")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']((?!utf)[\w-]+)""", re.IGNORECASE)


class DecodingError(Exception):
    """Takes the cause, and the line if there is one."""


def decode(data: bytes, encoding: str | None, note: Callable[[str], None]) -> str:
    """Decode by ``encoding``, a byte-order mark, an XML declaration, as UTF-8, or else by a guessed code page.

    >>> decode("Renée".encode("cp1252"), None, print)
    encoding guessed as cp1252
    'Renée'
    """
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise DecodingError("it is an old or encrypted Office file. Save it as .xlsx or .csv.")
    known = encoding or _marked(data)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise UsageError(f"There is no encoding {quoted(known)}. Name one such as utf-8 or cp1250.") from None
    except UnicodeDecodeError as error:
        guess = None if known or b"\0" in data else _code_page(data)
        if guess is None:
            line = data[: error.start].decode(known or "utf-8", "replace").count("\n") + 1
            raise DecodingError(
                f"the byte 0x{data[error.start]:02x} is not {known or 'utf-8'} text. Check that the file is whole and "
                "is text, or name its encoding with the option encoding.",
                line,
            ) from None
        note(f"encoding guessed as {guess}")
        text = data.decode(guess)
    if "\0" in text:
        raise DecodingError("it holds a zero byte, so it is not text.", text.count("\n", 0, text.index("\0")) + 1)
    # Files that were joined have a mark at each seam, and DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(data), 4096) // 20):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(data)
    return declared[1].decode() if declared else None


def _code_page(data: bytes) -> str | None:
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, 500))[:100_000]
    loose = sample.decode("utf-8", "replace")
    damaged = loose.count("\ufffd")
    if sum(not character.isascii() for character in loose) >= 2 * damaged:
        return None  # Mostly UTF-8: a code page would garble the rest.
    # Statistics need long texts. Latin names show themselves by lone accented letters among ASCII ones, and a wrong
    # Latin code page by symbols among the letters.
    if not re.search(rb"[\x80-\xff]{4}", sample):
        candidates = sorted(("cp1252", "cp1250"), key=lambda page: len(_ODD.findall(sample.decode(page, "replace"))))
    elif _is_cyrillic(sample):
        candidates = ["cp1251"]
    elif damaged < _ENOUGH_BYTES:
        return None
    else:
        from charset_normalizer import from_bytes

        candidates = [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]
    for candidate in candidates:
        try:
            data.decode(candidate)
        except UnicodeDecodeError:
            continue
        return candidate
    return None


def _is_cyrillic(sample: bytes) -> bool:
    """Say whether cp1251 gives words with a likely share of vowels, and capitals only at their start."""
    words = re.findall(r"[^\0-\x7f]+", sample.decode("cp1251", "replace"))
    likely = sum(bool(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]+", word)) for word in words)
    letters = "".join(words).lower()
    return likely >= 0.9 * len(words) and 0.33 <= sum(map(letters.count, "аеёиоуыэюяіїє")) / len(letters) <= 0.6

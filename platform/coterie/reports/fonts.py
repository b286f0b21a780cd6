"""Choose fonts that have the letters of a map's texts."""

from __future__ import annotations

import logging
import re
from collections.abc import Sequence
from contextlib import suppress

from matplotlib import font_manager

log = logging.getLogger(__name__)


def typeset(texts: Sequence[str], any_letter: bool) -> tuple[list[str], list[str]]:
    """Return matplotlib's own font followed by installed ones for the letters that it lacks, and the texts to set.

    Letters that no font has are left out with a warning, unless ``any_letter`` says that a viewer draws them.
    """
    texts = [_printable(text) for text in texts]
    families, lacking = _covering(set(map(ord, "".join(texts))))
    if lacking and _add_new_fonts():
        families, lacking = _covering(set(map(ord, "".join(texts))))
    if lacking and not any_letter:
        letters = "".join(map(chr, sorted(lacking)[:8]))
        log.warning("The names lack letters that no installed font has (%s). Install one, or save as SVG.", letters)
        texts = [re.sub(r"(?<=[,:])[ ,]*,", "", text.translate(dict.fromkeys(lacking))).strip(" ,:") for text in texts]
    return [*families, "sans-serif"], [" ".join(text.split()) for text in texts]


def _printable(text: str) -> str:
    """The two joiners are invisible, but shape the letters of some scripts."""
    return "".join(letter if letter.isprintable() or letter in "\u200c\u200d" else " " for letter in text)


def _covering(letters: set[int]) -> tuple[list[str], set[int]]:
    families: list[str] = []
    installed = (font for font in font_manager.fontManager.ttflist if not font.name.startswith("Last Resort"))
    for font in sorted(installed, key=lambda font: (font.name != "DejaVu Sans", "Sans" not in font.name, font.name)):
        if families and not letters:
            break
        if font.style == "normal" and font.weight in (400, "normal"):
            with suppress(OSError, RuntimeError):
                held = letters & font_manager.get_font(font.fname).get_charmap().keys()
                families += [font.name] if held or not families else []
                letters -= held
    return families, letters


def _add_new_fonts() -> bool:
    """matplotlib lists the fonts once, when it is first used. Add those that were installed since."""
    known = {font.fname for font in font_manager.fontManager.ttflist}
    new = sorted(set(font_manager.findSystemFonts()) - known)
    for path in new:
        with suppress(OSError, RuntimeError, NotImplementedError):
            font_manager.fontManager.addfont(path)
    return bool(new)

"""Print results on stdout, and progress and notes on stderr. Users' text is never read as markup or control codes."""

from __future__ import annotations

import csv
import io
import json
import logging
import math
import re
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from coterie import progress
from coterie._util.text import shell_line

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_PLAIN_PROGRESS_SECONDS = 10


def say(text: str = "") -> None:
    """Print a line of the result."""
    print(_printable(text))


def note(text: str) -> None:
    """Print a line beside the result, on stderr."""
    print(_printable(text), file=sys.stderr)


def command(*words: object) -> str:
    """Return a ``coterie`` command that can be pasted into a shell."""
    return shell_line("coterie", *words)


def show_json(value: Any) -> None:
    """Print ``value`` as JSON. A DataFrame becomes a list of objects, and NaN becomes null."""
    print(json.dumps(_plain(value), indent=2, allow_nan=False))


def show_table(rows: Any, as_json: bool = False, *, columns: Sequence[str] = (), empty: str = "No rows.") -> None:
    """Print a DataFrame or a list of dicts. ``columns`` narrows what people see; JSON always has everything."""
    if as_json:
        show_json(rows)
        return
    records = _records(rows)
    if not records:
        say(empty)
        return
    from rich.cells import cell_len

    names = list(columns or records[0])
    lines = [[_cell(name) for name in names], *([_cell(record.get(name)) for name in names] for record in records)]
    widths = [max(cell_len(line[at]) for line in lines) for at in range(len(names))]
    numeric = [all(isinstance(record.get(name), int | float | None) for record in records) for name in names]
    for line in (lines[0], ["-" * width for width in widths], *lines[1:]):
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        cells = zip(line, gaps, numeric, strict=True)
        print("  ".join(gap + cell if right else cell + gap for cell, gap, right in cells).rstrip())


def show_csv(rows: Any) -> None:
    """Print a DataFrame as CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    from coterie.formats.attributes import defused

    def cell(value: Any) -> Any:
        if isinstance(value, list | dict):
            return json.dumps(value, default=str, ensure_ascii=False)
        return defused(value) if isinstance(value, str) else value

    lines = [list(rows.columns), *rows.astype(object).where(rows.notna(), None).to_numpy().tolist()]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(cell, line) for line in lines)
    # A terminal gets no control codes, and a file gets the values as they are, in UTF-8 whatever the locale.
    if sys.stdout.isatty():
        say(text.getvalue().removesuffix("\n"))
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    print(text.getvalue(), end="")


def escape_what_cannot_be_shown() -> None:
    """Make stdout spell out the characters that its encoding lacks, as stderr does."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def show_record(record: Mapping[str, Any], as_json: bool = False) -> None:
    """Print one ``name  value`` line for each entry that has a value."""
    if as_json:
        show_json(record)
        return
    shown = {name.replace("_", " "): value for name, value in record.items() if value not in (None, {}, [])}
    width = max(map(len, shown), default=0)
    for name, value in shown.items():
        say(f"{name:<{width}}  {_cell(value)}")


@contextmanager
def reporting() -> Iterator[None]:
    """Show the library's notes and progress on stderr."""
    logger, handler = logging.getLogger("coterie"), _Notes()
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    progress.set_display(_progress_bar if sys.stderr.isatty() else _progress_lines)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        progress.set_display(None)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


@contextmanager
def _progress_bar(description: str, total: float | None) -> Iterator[progress.Update]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    text = TextColumn("{task.description}", markup=False), TextColumn("{task.fields[state]}", markup=False)
    columns = text[0], BarColumn(20), TimeElapsedColumn(), text[1]
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=total, state="")
        yield lambda done, detail="": bar.update(task, completed=done, state=_state(done, total, detail))


@contextmanager
def _progress_lines(description: str, total: float | None) -> Iterator[progress.Update]:
    last = time.monotonic()

    def update(done: float, detail: str = "") -> None:
        nonlocal last
        if time.monotonic() - last >= _PLAIN_PROGRESS_SECONDS:
            last = time.monotonic()
            note(f"{description}: {_state(done, total, detail)}")

    yield update


def _state(done: float, total: float | None, detail: str) -> str:
    return f"{done:,.0f}" + (f" of {total:,.0f}" if total else "") + (f", {detail}" if detail else "")


def _printable(text: str) -> str:
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def _records(rows: Any) -> list[dict[str, Any]]:
    return [
        {str(k): _scalar(v) for k, v in row.items()}
        for row in (rows.to_dict("records") if hasattr(rows, "columns") else rows)
    ]


def _scalar(value: Any) -> Any:
    if type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value.tolist() if hasattr(value, "tolist") else value


def _plain(value: Any) -> Any:
    value = _records(value) if hasattr(value, "columns") else _scalar(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [_plain(item) for item in (value if isinstance(value, list | tuple) else sorted(value))]
    if value is None or isinstance(value, str | int | float):
        return value
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() or abs(value) >= 1000 else f"{value:.4g}"
    if isinstance(value, datetime):
        return (
            value.astimezone(datetime.now().astimezone().tzinfo).strftime("%Y-%m-%d %H:%M:%S")
            if value.tzinfo
            else str(value)
        )
    if isinstance(value, Mapping):
        return ", ".join(f"{_cell(k)}={_cell(v)}" for k, v in value.items() if v not in (None, {}, []))
    if isinstance(value, list | tuple):
        return " ".join(map(_cell, value))
    # Characters are spelt out here already, so that a table's columns are measured as they will be printed.
    encoding = sys.stdout.encoding or "utf-8"
    return _printable(str(value)).replace("\n", "\\n").encode(encoding, "backslashreplace").decode(encoding)

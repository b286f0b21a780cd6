"""``--help`` as plain text. Typer's own takes longer to import than all the rest, and shows a value after each flag."""

from __future__ import annotations

import inspect
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from coterie_cli.arguments import ANALYSIS, CRAWLING, DATA, LAB

_UNBROKEN = "\N{NON-BREAKING HYPHEN}"


def use_plain_help(app: typer.Typer) -> None:
    """Give this help to every command and group under ``app``."""
    for command in app.registered_commands:
        command.cls = _Command
    for group in app.registered_groups:
        group.cls = Group
        if group.typer_instance:
            use_plain_help(group.typer_instance)


def about_and_example(command: Any) -> tuple[str, str]:
    """Split a command's docstring."""
    about, _, example = inspect.cleandoc(command.help or "").partition("Example: ")
    return " ".join(about.split()), example


def is_argument(parameter: Any) -> bool:
    """Say whether ``parameter`` is given by its place, and not by a flag."""
    return bool(parameter.param_type_name == "argument")


def names(parameter: Any) -> list[str]:
    """Return an argument's placeholder, or an option's flags."""
    if is_argument(parameter):
        return [parameter.metavar or parameter.name.upper()]
    return [*parameter.opts, *parameter.secondary_opts]


def default(parameter: Any) -> str:
    """Return the value that applies when ``parameter`` is left out, or nothing if its help says so itself."""
    if parameter.default is None or parameter.default is False:
        return ""
    return str(parameter.opts[0] if parameter.default is True else parameter.default)


class Group(TyperGroup):
    """Lists commands by their panels."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write_usage(ctx.command_path, ("" if ctx.parent else "[--version] ") + "COMMAND [--help] ...")
        formatter.write_paragraph()
        formatter.write_text(self.help)
        panels: dict[str, list[tuple[str, str]]] = {CRAWLING: [], ANALYSIS: [], DATA: [], LAB: []}
        for name, command in sorted(self.commands.items()):
            panels.setdefault(_panel(command, "Commands"), []).append((name, about_and_example(command)[0]))
        _write_panels(formatter, panels)


class _Command(TyperCommand):
    def format_usage(self, ctx: Any, formatter: Any) -> None:
        words = [_spelled(each) for each in self.params if each.required]
        optional = [f"[{_spelled(each)}]" for each in self.params if is_argument(each) and not each.required]
        formatter.write_usage(ctx.command_path, " ".join([*words, *optional, "[OPTIONS]"]))

    def format_help(self, ctx: Any, formatter: Any) -> None:
        about, example = about_and_example(self)
        self.format_usage(ctx, formatter)
        formatter.write_paragraph()
        formatter.write_text(about)
        formatter.write(f"\nExample: {example}\n")
        panels: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for each in self.params:
            meaning = getattr(each, "help", "") + (f" Default: {default(each)}." if default(each) else "")
            panel = _panel(each, "Arguments" if is_argument(each) else "Options")
            panels.setdefault(panel, []).append((_spelled(each), meaning))
        _write_panels(formatter, panels)


def _spelled(parameter: Any) -> str:
    flags = ", ".join(names(parameter))
    if is_argument(parameter) or parameter.is_flag:
        return flags
    return f"{flags} {parameter.metavar or parameter.opts[0].rpartition('-')[2].upper()}"


def _panel(item: Any, usual: str) -> str:
    panel = item.rich_help_panel
    return panel if isinstance(panel, str) else usual


def _write_panels(formatter: Any, panels: dict[str, list[tuple[str, str]]]) -> None:
    for title, rows in panels.items():
        if rows:
            with formatter.section(title):
                # Lines would break at a hyphen, also inside a flag or a method's name.
                formatter.write_dl([(term, text.replace("-", _UNBROKEN)) for term, text in rows], col_max=24)
    formatter.buffer[:] = [part.replace(_UNBROKEN, "-") for part in formatter.buffer]

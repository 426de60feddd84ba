"""Markdown, with the pipe tables that GitHub and pandoc read."""

import re
from collections.abc import Iterator

from crisislab.core.results.display import Shown, aligned, printable
from crisislab.core.results.tables import Table

from .report import Report

_MARKUP = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def document(report: Report) -> str:
    parts = [f"# {escape(report.title)}", *map(_paragraph, report.preface)]
    for table in report.tables.values():
        parts += _section(table)
    parts += ["---", escape(report.stamp)]
    for name, text in report.sources():
        parts += [f"## {escape(name)}", f"```toml\n{text}\n```"]
    return "\n\n".join(parts) + "\n"


def escape(text: str) -> str:
    """The text with Markdown's special characters escaped."""
    return _MARKUP.sub(r"\\\g<0>", printable(text)).translate(_ENTITIES)


def _paragraph(text: str) -> str:
    """Escaped text whose start is not read as a list or a rule."""
    return re.sub(r"^(\d*)([-+]|[.)](?= ))", r"\1\\\2", escape(text).strip())


def _indented(label: str) -> str:
    """Markdown would drop the spaces that set a row under another."""
    return "&emsp;" * label.startswith(" ") + escape(label.strip())


def _section(table: Table) -> Iterator[str]:
    shown = Shown.of(table)
    yield f"## {escape(shown.title)}"
    if table.help:
        yield _paragraph(table.help)
    if shown.labels:
        rule = ("---",) * (len(shown.columns) + 1)
        lines = [
            (_indented(label), *map(escape, cells)) for label, *cells in (rule, *shown.lines())
        ]
        marks, head, *body = aligned(lines)
        marks = ["-" * len(marks[0]), *("-" * (len(each) - 1) + ":" for each in marks[1:])]
        yield "\n".join(f"| {' | '.join(cells)} |" for cells in (head, marks, *body))
    yield from map(_paragraph, shown.remarks)
    if shown.definitions:
        yield "\n".join(f"- {_paragraph(f'{name}: {text}')}" for name, text in shown.definitions)

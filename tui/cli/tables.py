"""Printing results as tables. Numbers are never cut or wrapped: a wide table continues below."""

import sys
import textwrap
from collections.abc import Iterator
from dataclasses import replace

from rich import box
from rich.console import RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from crisislab.core.export import Report
from crisislab.core.results.display import Shown, notes_of, printable, text_width
from crisislab.core.results.tables import Table

from .streams import console, show, spelt

GAP = 2
"""The number of spaces between two columns."""
NARROWEST_LABEL = 22
"""Row labels are wrapped to as little as this width, if that keeps a table in one block."""
NOTE_WIDTH = 100

_RULES = box.Box("    \n    \n────\n    \n    \n────\n    \n    \n")
_PLAIN_RULES = box.Box(str(_RULES).replace("─", "-"), ascii=True)


def show_report(report: Report) -> None:
    width = console(sys.stdout).width
    items: list[RenderableType] = [Text(printable(report.title), "bold"), ""]
    for paragraph in report.preface:
        items += [_wrapped(paragraph, width), ""]
    for name, table in report.tables.items():
        items += [*_table(name, table, width), ""]
    show(*items, _wrapped(report.stamp, width, "dim"))


def heading(title: str, aside: str = "") -> Text:
    return Text.assemble((printable(title), "bold cyan"), (f"  {printable(aside)}", "dim"))


def ruled() -> RichTable:
    """An empty table with a rule under the headings and no frame."""
    rules = _RULES if spelt("─") == "─" else _PLAIN_RULES
    return RichTable(box=rules, show_edge=False, pad_edge=False, padding=(0, 0, 0, GAP - 1))


def _table(name: str, table: Table, width: int) -> Iterator[RenderableType]:
    shown = _spelt(Shown.of(table))
    yield heading(shown.title, name)
    if shown.labels:
        labels = _label_width(shown, width)
        for index, block in enumerate(shown.blocks(width - labels, GAP)):
            yield from ("", _block(block, labels)) if index else (_block(block, labels),)
    for note in notes_of(table):
        yield _wrapped(note, width, "dim", hang="  ")


def _spelt(shown: Shown) -> Shown:
    columns = tuple(
        replace(
            each,
            column=replace(each.column, label=spelt(each.heading), unit=None),
            cells=tuple(map(spelt, each.cells)),
        )
        for each in shown.columns
    )
    labels = tuple(map(spelt, shown.labels))
    return replace(shown, row_title=spelt(shown.row_title), labels=labels, columns=columns)


def _label_width(shown: Shown, width: int) -> int:
    full = max(map(text_width, (shown.row_title, *shown.labels)))
    spare = width - sum(column.width + GAP for column in shown.columns)
    if spare >= min(full, NARROWEST_LABEL):
        return min(full, spare)
    widest = max(column.width + GAP for column in shown.columns)
    return max(1, min(full, width // 2, width - widest))


def _block(block: Shown, labels: int) -> RichTable:
    table = ruled()
    # Given the table's width, Rich keeps the columns' widths even if the terminal is too narrow.
    table.width = labels + sum(column.width + GAP for column in block.columns)
    table.add_column(Text(block.row_title), width=labels, overflow="fold")
    for each in block.columns:
        style = "" if each.column.role == "result" else "dim"
        title = Text("\n".join(each.folded))
        table.add_column(title, justify="right", style=style, width=each.width, no_wrap=True)
    for at, (label, *cells) in enumerate(block.lines()[1:]):
        hanging = textwrap.fill(label, labels, subsequent_indent="    " * (labels > 8))
        table.add_row(*map(Text, (hanging, *cells)), style="bold" * block.is_section(at))
    return table


def _wrapped(text: str, width: int, style: str = "", hang: str = "") -> Text:
    lines = textwrap.wrap(spelt(printable(text)), min(width, NOTE_WIDTH), subsequent_indent=hang)
    return Text("\n".join(lines), style)

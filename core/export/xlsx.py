"""One xlsx workbook: a sheet for each table, the charts' data, and the scenario."""

import io
import math
import re
from collections.abc import Iterable, Sequence

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from crisislab.core.errors import InputError, Problem
from crisislab.core.results.charts import Chart
from crisislab.core.results.display import Shown, for_people, printable
from crisislab.core.results.tables import Table

from .csv import chart_records
from .report import Report

LONGEST_NAME = 31
"""Excel limits a sheet's name to this many characters."""
MOST_ROWS, MOST_COLUMNS = 2**20, 2**14
BOLD = Font(bold=True)
HEADING_ROW = 3


def document(report: Report) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator, book.properties.title = "crisislab", printable(report.title)
    for name, table in report.tables.items():
        _fill_table(_sheet(book, name), table)
    if report.charts:
        _fill_charts(_sheet(book, "Charts"), report.charts)
    about = _sheet(book, "Scenario" if report.scenarios else "About")
    _put(about, 1, [report.title], BOLD)
    sources = (f"\n# {name}\n{text}".split("\n") for name, text in report.sources())
    lines = [report.stamp, *report.preface, *(line for source in sources for line in source)]
    for number, line in enumerate(lines, start=2):
        _put(about, number, [line])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def require_room(rows: int, columns: int) -> None:
    for count, most, name in ((rows, MOST_ROWS, "rows"), (columns, MOST_COLUMNS, "columns")):
        if count > most:
            message = f"A sheet would need {count:,} {name}, and Excel allows {most:,}."
            raise InputError(Problem(message, fix="Export to CSV, or choose fewer results."))


def _sheet(book: Workbook, name: str) -> Worksheet:
    stem = re.sub(r"[\\/?*\[\]:']", "-", printable(name)) or "table"
    taken = {"history", *(each.casefold() for each in book.sheetnames)}  # Excel reserves "history".
    endings = ("", *(f" {number}" for number in range(2, len(taken) + 3)))
    names = (stem[: LONGEST_NAME - len(ending)] + ending for ending in endings)
    sheet: Worksheet = book.create_sheet(next(n for n in names if n.casefold() not in taken))
    return sheet


def _put(
    sheet: Worksheet, row: int, values: Iterable[str | float], font: Font | None = None
) -> list[Cell]:
    """Write a row. Text is marked as text, so that `=1+1` is not a formula."""
    cells, values = [], list(values)
    require_room(row, len(values))
    for column, value in enumerate(values, start=1):
        cell = sheet.cell(row, column)
        assert isinstance(cell, Cell)  # No cell is merged.
        if isinstance(value, str):
            cell.value, cell.data_type = printable(value), "s"
            if value.startswith(("=", "+", "-", "@")):  # It stays text when the cell is edited.
                cell.quotePrefix = True
        elif math.isfinite(value):
            cell.value = value
        if font:
            cell.font = font
        cells.append(cell)
    return cells


def _fill_table(sheet: Worksheet, table: Table) -> None:
    """Numbers are in the shown units with all their digits; only their format rounds them."""
    shown, table = Shown.of(table), for_people(table)
    _put(sheet, 1, [shown.title], BOLD)
    _put(sheet, 2, [table.help])
    for cell in _put(sheet, HEADING_ROW, shown.lines()[0], BOLD):
        side = "left" if cell.column == 1 else "right"
        cell.alignment = Alignment(horizontal=side, wrap_text=True)
        cell.border = Border(bottom=Side(style="thin"))
    for index, (row, numbers) in enumerate(zip(table.rows, table.values.tolist(), strict=True)):
        units = [table.unit(row, column) for column in table.columns]
        scaled = [unit.scale * number for unit, number in zip(units, numbers, strict=True)]
        cells = _put(sheet, HEADING_ROW + 1 + index, [row.heading, *scaled])
        for cell, unit in zip(cells[1:], units, strict=True):
            cell.number_format = f"{0:.{unit.decimals}f}"
    footer = (*shown.remarks, *(f"{name}: {text}" for name, text in shown.definitions))
    for number, line in enumerate(footer, start=HEADING_ROW + len(table.rows) + 2):
        _put(sheet, number, [line])
    label_width = max(map(len, (shown.row_title, *shown.labels)))
    _set_widths(sheet, [label_width, *(max(9, column.width) for column in shown.columns)])
    sheet.freeze_panes = f"B{HEADING_ROW + 1}"


def _fill_charts(sheet: Worksheet, charts: Sequence[Chart]) -> None:
    row = 1
    for chart in charts:
        for index, record in enumerate([(chart.title,), *chart_records(chart), ()]):
            _put(sheet, row, record, BOLD if index < 2 else None)
            row += 1
    _set_widths(sheet, [24] * 3)


def _set_widths(sheet: Worksheet, widths: Sequence[int]) -> None:
    for column, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width + 2

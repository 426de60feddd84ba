"""The sheets of an Excel workbook, new or old."""

import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from crisislab.core.errors import InputError, Problem

from .cells import Cell, Percentage
from .containers import ZIP, too_large
from .grids import Line, Worksheet

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
LARGEST_WORKBOOK = 2**29
"""The XML inside a workbook may unpack to this many bytes."""


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


def worksheets(content: bytes, file: str) -> list[Worksheet]:
    try:
        return (
            _old_sheets(content, file) if content.startswith(OLD_EXCEL) else _sheets(content, file)
        )
    except InputError:
        raise
    except Exception as error:  # The libraries let through whatever a damaged part gives rise to.
        message = "The file is not an Excel workbook, or it is damaged or has a password."
        raise InputError(Problem(message, fix="Save it as .xlsx or CSV.", file=file)) from error


def _sheets(content: bytes, file: str) -> list[Worksheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_WORKBOOK:
            raise too_large(file, LARGEST_WORKBOOK)
        settings = b"".join(
            archive.read(n) for n in archive.namelist() if n.endswith("workbook.xml")
        )
    sheets = _load(content, file, data_only=False)
    if not any(_formulas(sheet) for sheet in sheets):
        return sheets
    pending = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
    results = _load(content, file, data_only=True)
    return [_with_results(*pair, pending) for pair in zip(sheets, results, strict=True)]


class _Formula(str):
    """A formula's own text, which stands in the cell until its result is known."""


def _formulas(sheet: Worksheet) -> bool:
    return any(isinstance(cell, _Formula) for line in sheet.rows for cell in line.cells)


def _load(content: bytes, file: str, *, data_only: bool) -> list[Worksheet]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # They concern unused styles and extensions.
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
        sheets = []
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some writers misstate them.
            rows = (Line(i, [_cell(c) for c in row]) for i, row in enumerate(sheet.rows, start=1))
            kept = [row for row in rows if any(cell != "" for cell in row.cells)]
            sheets.append(Worksheet(file, sheet.title, kept))
    return sheets


def _cell(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "f":
        return _Formula(value if isinstance(value, str) else "=")
    if value is None:
        return "NA" if cell.data_type == "str" else ""  # A formula whose result is empty text.
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    return _number(value, cell.number_format or "")


def _number(value: float, number_format: str) -> float:
    if "%" in re.sub(r'".*?"|\\.', "", number_format):
        return Percentage(f"{100 * value:.15g}")
    return float(value)


def _with_results(formulas: Worksheet, results: Worksheet, pending: bool) -> Worksheet:
    """A formula that was saved with no result stays as text, so that it is not taken for a figure.

    A program that cannot calculate stores 0 for a result. It shows itself by asking Excel to
    calculate on opening, which is `pending`, or by having no other result in the sheet.
    """
    computed = dict(results.rows)
    found = [
        (cells, index, result)
        for number, cells in formulas.rows
        for index, result in enumerate(computed.get(number, ()))
        if isinstance(cells[index], _Formula) and result != ""
    ]
    placeholders = pending or (len(found) > 1 and all(result == 0 for *_, result in found))
    for cells, index, result in found:
        if not (placeholders and result == 0):
            cells[index] = result
    return formulas


def _old_sheets(content: bytes, file: str) -> list[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())

    def read(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode).date())
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _number(cell.value, style.format_str if style else "")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value).strip()

    sheets = []
    for sheet in book.sheets():
        rows = (Line(i, [read(c) for c in row]) for i, row in enumerate(sheet.get_rows(), start=1))
        kept = [row for row in rows if any(cell != "" for cell in row.cells)]
        sheets.append(Worksheet(file, sheet.name, kept))
    return sheets

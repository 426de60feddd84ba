"""A file's cells, before anything is known of their meaning."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from crisislab.core.errors import InputError, Problem
from crisislab.core.files import as_text, read_bytes

LARGEST_DATA = 2**26
"""A data file may hold this many bytes: over a million firm-months, or 1.5 GB once in memory."""
LARGEST_UNPACKED = 2**29
"""The XML inside a workbook may unpack to this many bytes."""
DELIMITERS = ("\t", ";", ",", "|")
OLD_EXCEL = b"\xd0\xcf\x11\xe0"

Cell: TypeAlias = str | float
"""Text, or a workbook's number."""


class Percentage(float):
    """A workbook's number that is shown with a percent sign; 12.5 for 12.5%."""


class Line(NamedTuple):
    number: int
    cells: list[Cell]


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass(frozen=True)
class Delimited:
    """Text, split at one delimiter."""

    file: str
    text: str
    delimiter: str
    name: str = ""

    def lines(self, most: int | None = None) -> Iterator[Line]:
        """The lines that hold something. With `most`, a sample that ends at the first fault."""
        reader = csv.reader(
            io.StringIO(self.text), delimiter=self.delimiter, skipinitialspace=True, strict=True
        )
        number = 1
        try:
            for row in islice(reader, most):
                cells: list[Cell] = [cell.strip() for cell in row]
                if any(cells):
                    yield Line(number, cells)
                number = reader.line_num + 1
        except csv.Error as error:
            if most is None:
                message = f"The quotation marks do not pair up from here on ({error})."
                fix = 'Close the quotation; write a quotation mark inside it as "".'
                raise InputError(Problem(message, "", fix, self.file, number)) from error


@dataclass(frozen=True)
class Worksheet:
    """One sheet of a workbook."""

    file: str
    name: str
    rows: list[Line]
    delimiter: str = ""

    def lines(self, most: int | None = None) -> Iterator[Line]:
        return islice(self.rows, most)


Grid: TypeAlias = Delimited | Worksheet


def read_grids(path: Path) -> list[Grid]:
    """Each sheet of a workbook, or each way of splitting a text file. The content decides."""
    content = read_bytes(path, LARGEST_DATA)
    if content.startswith(OLD_EXCEL):
        message = "This is an old .xls workbook, or one with a password."
        raise InputError(Problem(message, fix="Save it as .xlsx or CSV.", file=str(path)))
    if content.startswith(b"PK\x03\x04"):
        return list(_worksheets(content, str(path)))
    text = as_text(content, path).content.replace("\ufeff", "").rstrip("\x1a")
    text = re.sub(r'" +(?=[\t;,|\n]|$)', '"', text)
    # Comments and Excel's `sep=` line are blanked, not dropped, to keep the line numbers.
    text = re.sub(r'(?m)^# .*$|\A"?sep=.{1,2}$', "", text)
    return [Delimited(str(path), text, delimiter) for delimiter in DELIMITERS]


def _worksheets(content: bytes, file: str) -> list[Worksheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                message = f"The workbook unpacks to more than {LARGEST_UNPACKED // 2**20} MB."
                raise InputError(Problem(message, fix="Save the data as CSV.", file=file))
        sheets = _load(content, file, data_only=False)
        if any(_formulas(sheet) for sheet in sheets):
            results = _load(content, file, data_only=True)
            sheets = [_with_results(*pair) for pair in zip(sheets, results, strict=True)]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part gives rise to.
        message = "The file is not an xlsx workbook, or it is damaged."
        raise InputError(Problem(message, fix="Save it as .xlsx or CSV.", file=file)) from error
    return sheets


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
    if "%" in re.sub(r'".*?"|\\.', "", cell.number_format or ""):
        return Percentage(f"{100 * value:.15g}")
    return float(value)


def _with_results(formulas: Worksheet, results: Worksheet) -> Worksheet:
    """A formula that was saved with no result stays as text, so that it is not taken for a gap."""
    computed = dict(results.rows)
    for number, cells in formulas.rows:
        for index, result in enumerate(computed.get(number, ())):
            if result != "":
                cells[index] = result
    return formulas

"""A file's cells, before anything is known of their meaning."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeAlias

from crisislab.core.errors import InputError, Problem
from crisislab.core.files import as_text

from .cells import Cell

DELIMITERS = ("\t", ";", ",", "|")


class Line(NamedTuple):
    number: int
    cells: list[Cell]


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


def text_grids(content: bytes, path: Path) -> list[Grid]:
    """Each way of splitting a text file."""
    text = as_text(content, path).content.replace("\ufeff", "").rstrip("\x1a")
    text = re.sub(r'" +(?=[\t;,|\n]|$)', '"', text)
    # Comments and Excel's `sep=` line are blanked, not dropped, to keep the line numbers.
    text = re.sub(r'(?m)^# .*$|\A"?sep=.{1,2}$', "", text)
    return [Delimited(str(path), text, delimiter) for delimiter in DELIMITERS]

"""The rows of a large text file, parsed by pandas once the top of the file has shown its layout."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from crisislab.core.numerics.arrays import IntArray

from .cells import PLAIN, Cells, text_of
from .grids import Line
from .numbers import is_gap, read_number

if TYPE_CHECKING:
    import pandas as pd

_PLAIN = {
    mark: re.compile(rf"[-+]?(\d+[{sign}]?\d*|[{sign}]\d+)([eE][-+]?\d+)?")
    for mark, sign in (("point", "."), ("comma", ","))
}
_TRAILER = re.compile(rb"(# .*|[^\W\d][^\t;,|]*|\"[^\"]*\")?[\t;,| \r\x1a]*")
"""A blank line, a comment or a footnote."""


def read_rows(
    content: bytes, delimiter: str, sample: Sequence[Line], mark: str, header: Line
) -> list[Cells] | None:
    """The columns from the first line of `sample` on; None if any line is not like the others.

    `mark` is the decimal mark, if a hint gives it.
    """
    import pandas as pd

    start, end = _offset(content, sample[0].number), _end(content)
    width, mark = len(sample[0].cells), mark or _mark(sample, delimiter)
    is_text = [not _is_plain([row.cells[at] for row in sample], mark) for at in range(width)]
    frame = None
    for encoding in ("utf-8", "cp1252"):
        stream = io.BytesIO(content)
        stream.seek(start)
        try:
            # pandas warns of columns with mixed types, and is slow to turn its strings to numbers.
            with (
                warnings.catch_warnings(action="ignore"),
                pd.option_context("future.infer_string", False),
            ):
                frame = pd.read_csv(
                    _Until(stream, end),
                    sep=delimiter,
                    header=None,
                    dtype={at: "category" for at in range(width) if is_text[at]},
                    decimal="," if mark == "comma" else ".",
                    keep_default_na=False,
                    na_values=[""],
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    encoding=encoding,
                )
            break
        except UnicodeError:
            continue
        except ValueError:
            return None
    if frame is None or frame.shape[1] != width:
        return None
    lines = np.arange(sample[0].number, sample[0].number + len(frame))
    empty = np.logical_and.reduce([frame[at].isna().to_numpy() for at in range(width)])
    columns = [_cells(frame.pop(at), lines, mark) for at in range(width)]
    skipped = empty | _rows_with(columns[0], lambda text: text.startswith("# "))
    # pandas pads a short line in silence, and only the count of delimiters shows it.
    quoted = sum(_count_within(each, delimiter) for each in columns)
    ignored = _delimiters_on(content, start, np.flatnonzero(skipped), delimiter)
    found = content.count(delimiter.encode(), start, end) - quoted - ignored
    if found != (width - 1) * int(np.sum(~skipped)):
        return None
    skipped |= np.logical_and.reduce(
        [_rows_with(c, text_of(h).__eq__) for c, h in zip(columns, header.cells, strict=False) if h]
    )
    return [each.take(np.flatnonzero(~skipped)) for each in columns] if skipped.any() else columns


class _Until(io.RawIOBase):
    """A stream that ends early, to leave out footnotes without copying all the rest."""

    def __init__(self, stream: io.BytesIO, end: int) -> None:
        self._stream, self._end = stream, end

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._stream.readinto(memoryview(buffer)[: self._end - self._stream.tell()])


def _offset(content: bytes, line: int) -> int:
    offset = 0
    for _ in range(line - 1):
        offset = content.index(b"\n", offset) + 1
    return offset


def _end(content: bytes) -> int:
    end = len(content)
    while (start := content.rfind(b"\n", 0, end)) > 0 and _TRAILER.fullmatch(
        content[start + 1 : end]
    ):
        end = start
    return end


def _mark(sample: Sequence[Line], delimiter: str) -> str:
    """Empty if the sample leaves it open, and then only whole numbers are parsed in bulk."""
    marks = {read_number(c).mark for row in sample for c in row.cells if not is_gap(c)} - {""}
    return marks.pop() if len(marks) == 1 else "point" * (not marks and delimiter == ",")


def _is_plain(cells: list[Any], mark: str) -> bool:
    figures = [cell for cell in cells if not is_gap(cell)]
    return bool(mark and figures) and all(_PLAIN[mark].fullmatch(cell) for cell in figures)


def _cells(column: pd.Series, lines: IntArray, mark: str) -> Cells:
    import pandas as pd

    if isinstance(column.dtype, pd.CategoricalDtype):
        codes, texts = column.cat.codes.to_numpy(), column.cat.categories.tolist()
        blank = [""] if (codes < 0).any() else []
        codes = np.where(codes < 0, len(texts), codes.astype(np.int32))
        return Cells(codes, [*(str(text).strip() for text in texts), *blank], lines)
    if column.dtype.kind in "iuf":
        return Cells.of_numbers(column.to_numpy(float), lines, mark)
    # Some cells are codes for missing values, or faults, so pandas left their stretch as text.
    cells = column.to_numpy(object)
    if mark == "comma":
        swap = str.maketrans(",.", ".,")
        cells = np.array([c.translate(swap) if isinstance(c, str) else c for c in cells], object)
    numbers = np.asarray(pd.to_numeric(cells, errors="coerce"), float)
    odd = np.flatnonzero(np.isnan(numbers))
    places, texts = pd.factorize(column.iloc[odd])
    codes = np.full(len(column), PLAIN, np.int32)
    codes[odd] = places  # Negative, and so plain, where the cell is empty.
    return Cells(codes, [str(text).strip() for text in texts], lines, numbers, mark)


def _rows_with(cells: Cells, test: Callable[[str], object]) -> NDArray[np.bool_]:
    passes = [bool(test(text_of(cell))) for cell in cells.distinct]
    return np.array([*passes, False])[cells.codes] if any(passes) else np.zeros(len(cells), bool)


def _count_within(cells: Cells, delimiter: str) -> int:
    counts = [text_of(cell).count(delimiter) for cell in cells.distinct]
    return int(np.array([*counts, 0])[cells.codes].sum()) if any(counts) else 0


def _delimiters_on(content: bytes, start: int, rows: IntArray, delimiter: str) -> int:
    if not len(rows):
        return 0
    ends = np.flatnonzero(np.frombuffer(content, np.uint8)[start:] == ord("\n")) + start
    edges = np.r_[start, ends, len(content)]
    return sum(content.count(delimiter.encode(), edges[row], edges[row + 1]) for row in rows)

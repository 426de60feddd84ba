"""The rows of a large text file, parsed by pandas once the top of the file has shown its layout."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from string import ascii_uppercase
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
    start, end = _offset(content, sample[0].number), _end(content)
    width, mark = len(sample[0].cells), mark or _mark(sample, delimiter)
    heads = [[row.cells[at] for row in sample] for at in range(width)]
    texts = {at: "category" for at, head in enumerate(heads) if not _is_plain(head, mark)}
    # One code among numbers would make pandas keep thousands of them as text, which is slow. So the
    # likely codes are parsed as gaps, and their lines are then read again for the codes' text.
    seen = {at: {text_of(c) for c in head if c and is_gap(c)} for at, head in enumerate(heads)}
    codes = {at: [*each, *ascii_uppercase] for at, each in seen.items() if each and at not in texts}
    frame = _parse(
        memoryview(content)[start:end],
        delimiter,
        dtype=texts,
        decimal="," if mark == "comma" else ".",
        na_values={at: ["", *codes.get(at, ())] for at in range(width)},
    )
    if frame is None or frame.shape[1] != width:
        return None
    lines = np.arange(sample[0].number, sample[0].number + len(frame))
    edges, columns = cache(partial(_line_edges, content, start, end)), []
    empty = np.logical_and.reduce([frame[at].isna().to_numpy() for at in range(width)])
    for at in range(width):
        cells = _cells(column := frame.pop(at), lines, mark)
        if at in codes and len(gaps := np.flatnonzero(column.isna())):
            named = _column_of(_lines(content, edges(), gaps), at, width, delimiter)
            if named is None or len(edges()) != len(lines) + 1:
                return None
            cells = _with_texts(cells, gaps, named)
            empty[gaps] &= named.isna().to_numpy()
        columns.append(cells)
    skipped = empty | _rows_with(columns[0], lambda text: text.startswith("# "))
    # pandas pads a short line in silence, and only the count of delimiters shows it.
    quoted = sum(_count_within(each, delimiter) for each in columns)
    unread = _lines(content, edges(), np.flatnonzero(skipped)) if skipped.any() else []
    ignored = sum(line.count(delimiter.encode()) for line in unread)
    found = content.count(delimiter.encode(), start, end) - quoted - ignored
    if found != (width - 1) * int(np.sum(~skipped)):
        return None
    skipped |= np.logical_and.reduce(
        [_rows_with(c, text_of(h).__eq__) for c, h in zip(columns, header.cells, strict=False) if h]
    )
    return [each.take(np.flatnonzero(~skipped)) for each in columns] if skipped.any() else columns


def _parse(content: bytes | memoryview, delimiter: str, **options: Any) -> pd.DataFrame | None:
    import pandas as pd

    for encoding in ("utf-8", "cp1252"):
        try:
            with warnings.catch_warnings(action="ignore"):  # Of columns with mixed types.
                return pd.read_csv(
                    _Stream(memoryview(content)),
                    sep=delimiter,
                    header=None,
                    keep_default_na=False,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    encoding=encoding,
                    **options,
                )
        except UnicodeError:
            continue
        except ValueError:
            break
    return None


def _column_of(lines: list[bytes], at: int, width: int, delimiter: str) -> pd.Series | None:
    """One cell of each line, as text; None unless each line is one row."""
    empty_row = delimiter.encode() * (width - 1)  # It comes first, so pandas sees every column.
    content = b"\n".join([empty_row, *lines, b""])
    frame = _parse(content, delimiter, dtype=object, usecols=[at], na_values=[""])
    return None if frame is None or len(frame) != len(lines) + 1 else frame[at].iloc[1:]


class _Stream(io.RawIOBase):
    """Part of a file's content, which `BytesIO` would copy."""

    def __init__(self, rest: memoryview) -> None:
        self._rest = rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = min(len(buffer), len(self._rest))
        buffer[:count], self._rest = self._rest[:count], self._rest[count:]
        return count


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
    return _with_texts(Cells.of_numbers(numbers, lines, mark), odd, column.iloc[odd])


def _with_texts(cells: Cells, rows: IntArray, texts: pd.Series) -> Cells:
    """Those rows hold the texts in place of numbers, unless they are empty."""
    places, distinct = texts.factorize()
    codes: NDArray[Any] = cells.codes.astype(np.int32)
    codes[rows] = np.where(places < 0, PLAIN, places + len(cells.distinct))
    return replace(
        cells, codes=codes, distinct=[*cells.distinct, *(str(t).strip() for t in distinct)]
    )


def _rows_with(cells: Cells, test: Callable[[str], object]) -> NDArray[np.bool_]:
    passes = [bool(test(text_of(cell))) for cell in cells.distinct]
    return np.array([*passes, False])[cells.codes] if any(passes) else np.zeros(len(cells), bool)


def _count_within(cells: Cells, delimiter: str) -> int:
    counts = [text_of(cell).count(delimiter) for cell in cells.distinct]
    return int(np.array([*counts, 0])[cells.codes].sum()) if any(counts) else 0


def _line_edges(content: bytes, start: int, end: int) -> IntArray:
    """Where each line begins, and then where a further one would."""
    view, step = np.frombuffer(content, np.uint8)[:end], 2**20
    found = (
        at + np.flatnonzero(view[at : at + step] == ord("\n")) for at in range(start, end, step)
    )
    return np.concatenate([[start - 1], *found, [end]]) + 1


def _lines(content: bytes, edges: IntArray, rows: IntArray) -> list[bytes]:
    spans = zip(edges[rows].tolist(), edges[rows + 1].tolist(), strict=True)
    return [content[first : after - 1] for first, after in spans]

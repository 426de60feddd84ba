"""Stata and Parquet files, whose columns have names and types already."""

from __future__ import annotations

import io
import warnings
from importlib.util import find_spec
from typing import TYPE_CHECKING

import numpy as np

from crisislab.core.errors import InputError, Problem, install_fix
from crisislab.core.numerics.arrays import IntArray

from . import containers
from .cells import Cells

if TYPE_CHECKING:
    import pandas as pd

PARQUET, STATA = b"PAR1", b"<stata_dta>"
OLD_STATA = range(102, 116)
"""An older Stata file begins with its version, its byte order and a 1."""


def frame_format(content: bytes) -> str:
    """Stata or Parquet; empty for anything else."""
    is_old = len(content) > 3 and content[0] in OLD_STATA and content[1:3] in (b"\1\1", b"\2\1")
    if content.startswith(STATA) or is_old:
        return "Stata"
    return "Parquet" if content.startswith(PARQUET) and b"\0" in content[:200] else ""


def read_frame(content: bytes, file: str) -> tuple[tuple[str, ...], list[Cells]]:
    """The headers and the columns. A row's line is the one that it would have in a CSV file."""
    format = frame_format(content)
    if format == "Parquet" and not find_spec("pyarrow"):
        raise InputError(Problem("Parquet needs pyarrow.", fix=install_fix("pyarrow"), file=file))
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = _parquet(content, file) if format == "Parquet" else _stata(content)
            lines = np.arange(2, len(frame) + 2)
            columns = [_cells(frame.iloc[:, at], lines) for at in range(frame.shape[1])]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The libraries let through whatever a damaged part gives rise to.
        message = f"The {format} file is damaged, or of a kind that cannot be read ({error})."
        raise InputError(Problem(message, fix="Save it again, or as CSV.", file=file)) from error
    return tuple(map(str, frame.columns)), columns


def _stata(content: bytes) -> pd.DataFrame:
    import pandas as pd

    try:
        return pd.read_stata(io.BytesIO(content), order_categoricals=False)
    except ValueError:  # Two values have one label.
        return pd.read_stata(io.BytesIO(content), convert_categoricals=False)


def _parquet(content: bytes, file: str) -> pd.DataFrame:
    """Text is kept as codes, so that eight bytes a cell bounds the size."""
    from pyarrow import BufferReader, parquet

    about = parquet.read_metadata(BufferReader(content))
    stored = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
    if max(stored, 8 * about.num_rows * about.num_columns) > containers.LARGEST_DATA:
        raise containers.too_large(file, containers.LARGEST_DATA)
    texts = [c.path for c in about.schema if c.physical_type == "BYTE_ARRAY" and "." not in c.path]
    table = parquet.ParquetFile(BufferReader(content), read_dictionary=texts).read()
    frame = table.to_pandas(date_as_object=False, self_destruct=True)
    return frame.reset_index(drop=not any(frame.index.names))


def _cells(column: pd.Series, lines: IntArray) -> Cells:
    import pandas as pd

    if column.dtype.kind in "iuf":
        return Cells.of_numbers(column.to_numpy(float, na_value=np.nan), lines)
    try:
        codes, distinct = pd.factorize(column)
    except TypeError:  # Lists or records, which no table here has a use for.
        codes, distinct = pd.factorize(column.astype(str))
    texts = [str(each)[:10] if column.dtype.kind == "M" else str(each).strip() for each in distinct]
    return Cells(np.where(codes < 0, len(texts), codes), [*texts, ""], lines)

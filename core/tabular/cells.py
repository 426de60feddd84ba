"""A column's cells, held so that millions of them take little room and are each read once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crisislab.core.numerics.arrays import Array, IntArray

Cell: TypeAlias = str | float
"""Text, or a number that the file stores as one."""

PLAIN = -1
MANY = 50_000
"""Beyond this many values, hashing them in pandas repays the time to import it."""


class Percentage(float):
    """A workbook's number that is shown with a percent sign; 12.5 for 12.5%."""


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def factorize(values: NDArray[Any]) -> tuple[IntArray, NDArray[Any]]:
    """A code for each value, and the distinct values in the order of their first appearance."""
    if len(values) > MANY:
        import pandas as pd

        return pd.factorize(values, use_na_sentinel=False)
    distinct, first, codes = np.unique(values, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return np.argsort(order)[codes], distinct[order]


@dataclass(frozen=True, eq=False)
class Cells:
    codes: IntArray
    """For each row, a place in `distinct`; or `PLAIN`, for the number in `plain`."""
    distinct: Sequence[Cell]
    lines: IntArray
    plain: Array | None = None
    """Numbers that were parsed in bulk, with NaN for an empty cell."""
    mark: str = ""
    """The decimal mark that those had."""

    @classmethod
    def of(cls, cells: Iterable[Cell], lines: IntArray) -> Cells:
        seen: dict[tuple[Cell, type], int] = {}
        codes = [seen.setdefault((cell, type(cell)), len(seen)) for cell in cells]
        return cls(np.array(codes, int), [cell for cell, _ in seen], lines)

    @classmethod
    def of_numbers(cls, numbers: Array, lines: IntArray, mark: str = "") -> Cells:
        return cls(np.broadcast_to(np.int8(PLAIN), numbers.shape), [], lines, numbers, mark)

    @classmethod
    def joined(cls, parts: Sequence[Cells]) -> Cells:
        """One after another."""
        starts = np.cumsum([0, *(len(part.distinct) for part in parts)])
        pairs = zip(parts, starts, strict=False)
        codes = np.concatenate([np.where(p.codes < 0, PLAIN, p.codes + at) for p, at in pairs])
        plain = [np.full(len(p), np.nan) if p.plain is None else p.plain for p in parts]
        return cls(
            codes,
            [cell for part in parts for cell in part.distinct],
            np.concatenate([part.lines for part in parts]),
            np.concatenate(plain) if any(part.plain is not None for part in parts) else None,
            max(part.mark for part in parts),
        )

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> Cell:
        if self.plain is None or self.codes[row] != PLAIN:
            return self.distinct[self.codes[row]]
        return "" if np.isnan(self.plain[row]) else float(self.plain[row])

    def head(self, count: int) -> list[Cell]:
        return [self[row] for row in range(min(count, len(self)))]

    def take(self, rows: IntArray) -> Cells:
        """Those rows, with an empty cell for each that is negative."""
        codes, used = factorize(
            np.where(rows < 0, len(self.distinct), self.codes[rows].astype(int))
        )
        known = [*self.distinct, ""]
        kept = np.cumsum(used != PLAIN) - 1
        return replace(
            self,
            codes=np.where(used == PLAIN, PLAIN, kept)[codes],
            distinct=[known[code] for code in used.tolist() if code != PLAIN],
            lines=self.lines[rows],
            plain=None if self.plain is None else self.plain[rows],
        )

    def as_texts(self) -> tuple[np.ndarray, list[str]]:
        """A code for each row, and the distinct texts that the codes stand for."""
        codes, texts = self.codes, [text_of(cell) for cell in self.distinct]
        if self.plain is not None:
            numbered, numbers = factorize(self.plain)
            codes = np.where(codes == PLAIN, numbered + len(texts), codes) if texts else numbered
            texts += ["" if np.isnan(number) else text_of(number) for number in numbers.tolist()]
        used, places = np.bincount(codes, minlength=len(texts)) > 0, dict[str, int]()
        merged = [
            places.setdefault(t, len(places)) if u else 0 for t, u in zip(texts, used, strict=True)
        ]
        return np.array(merged, np.int32)[codes], list(places)

"""Numbers as people write them: with either decimal mark, grouped thousands, signs and units."""

import math
import re
from typing import NamedTuple

from .cells import Cell, Percentage

GAPS = frozenset(
    ("", ".", "..", "-", "–", "—", "--", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "<na>")
)
_CODE = re.compile(r"[A-Z]|\.[A-Za-z]|(?i:#n/?a\b.*|\(?n[adm]\)?|\(D\)|\.{3,}|-{3,}|\$\$er.*)")
"""Vendors' marks for a missing value: the letters of CRSP, SAS and Stata, Bloomberg's `#N/A …`,
the BEA's dots and Datastream's errors."""
NUMBER_CODES = (-44, -55, -66, -77, -88, -99, -99.9, -99.99, -999, -999.99, -9999, -99999)
"""Those of CRSP, of Kenneth French's library and of many surveys."""
_PLAIN = re.compile(r"-?(?:0\.[0-9]+|[0-9]+(?:\.[0-9]{1,2}|\.[0-9]{4,})?)")
"""This matches the usual case, a number with no possible thousands separator, for a fast path."""
_WITH_SIGN_AND_UNIT = re.compile(
    r"([-+]?)\s*[$€£¥]?\s*([-+]?)(.*?)\s*(%|bps?|[$€£¥])?", re.IGNORECASE
)


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = (
        rf"[1-9]\d{{0,2}}(?:[{group}'’\s]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}|\d+"
    )
    return re.compile(rf"((?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?")


_STYLES = {"point": (".", _pattern(".", ",")), "comma": (",", _pattern(",", "."))}


class Number(NamedTuple):
    """A cell's value under each decimal mark, or `None` if it is not a number under that mark."""

    point: float | None
    comma: float | None
    unit: str = ""

    @property
    def mark(self) -> str:
        """The decimal mark that the cell proves, if it proves one."""
        if (self.point is None) == (self.comma is None):
            return ""
        return "point" if self.comma is None else "comma"


GAP = Number(math.nan, math.nan)


def is_gap(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell.casefold() in GAPS or is_code(cell))


def is_code(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() not in GAPS and bool(_CODE.fullmatch(cell))


def read_number(cell: Cell) -> Number:
    if not isinstance(cell, str):
        return Number(float(cell), float(cell), "percent" if isinstance(cell, Percentage) else "")
    if _PLAIN.fullmatch(cell) and math.isfinite(number := float(cell)):
        return Number(number, None if "." in cell else number)
    if is_gap(cell):
        return GAP
    text = cell.replace("−", "-").replace("–", "-")
    if text.startswith("(") and text.endswith(")"):  # An accountant's minus sign.
        text = f"-{text[1:-1]}"
    parts = _WITH_SIGN_AND_UNIT.fullmatch(text)
    if not parts or (parts[1] and parts[2]):
        return Number(None, None)
    sign, suffix = parts[1] + parts[2], (parts[4] or "").casefold()
    unit = {"%": "percent", "bp": "bp", "bps": "bp"}.get(suffix, "")
    return Number(_value(sign, parts[3], "point"), _value(sign, parts[3], "comma"), unit)


def _value(sign: str, digits: str, style: str) -> float | None:
    mark, pattern = _STYLES[style]
    match = pattern.fullmatch(digits)
    if not match:
        return None
    mantissa = re.sub(rf"[^\d{mark}]", "", match[1]).replace(mark, ".")
    number = float(f"{sign}{mantissa}{match[2] or ''}")
    return number if math.isfinite(number) else None

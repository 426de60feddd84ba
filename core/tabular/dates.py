"""Dates as people write them. A year, quarter or month stands for its first day."""

import calendar
import datetime
import re
from collections.abc import Sequence
from contextlib import suppress

from .hints import SERIAL_DATES

YEARS = range(1000, 3000)
EPOCHS = {
    "excel": datetime.date(1899, 12, 30),
    "sas": datetime.date(1960, 1, 1),
    "stata": datetime.date(1960, 1, 1),
}
"""The day from which each program counts."""
ORDERS = ("day-first", "month-first", "year-first")

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for length in (3, 4, len(name))
}
_TIME = re.compile(
    r"(?:t|,?\s+)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]m)?\s*(?:z|utc|[-+][\d:]+)?$"
)
_QUARTERS = {"25": 2, "5": 3, "50": 3, "75": 4, "0": 1, "00": 1}
"""The quarter that each fraction of a year begins."""

Readings = dict[str, datetime.date]
"""A text's date under each convention that fits it. An unambiguous date has the one key ""."""


class ShortYearError(Exception):
    """A year has two digits, and the century is not known."""


def read_date(text: str, earliest_year: int | None) -> Readings:
    """Every date that the text may stand for."""
    text = _TIME.sub("", text.casefold().strip())
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", text)
    readings: Readings = {}
    for convention, (year, month, day) in _parts(text).items():
        with suppress(ValueError, OverflowError):
            if len(year) == 2 and earliest_year is None:
                datetime.date(2000, int(month), int(day))
                raise ShortYearError
            number = int(year)
            if len(year) == 2 and earliest_year is not None:
                number = earliest_year + (number - earliest_year) % 100
            if number in YEARS:
                readings[convention] = datetime.date(number, int(month), int(day))
    return readings


def is_date(text: str) -> bool:
    """Whether it is one by its form, and not merely as a count of days."""
    return bool(re.search(r"\d", text) and read_date(text, 2000).keys() - set(SERIAL_DATES))


def read_serial(text: str, convention: str) -> Readings:
    """A count of days or months, under a convention that a hint has named."""
    if not (count := re.fullmatch(r"(-?\d{1,6})(\.\d*)?", text)):
        return {}
    with suppress(ValueError, OverflowError):
        if convention in EPOCHS:
            return {"": EPOCHS[convention] + datetime.timedelta(int(count[1]))}
        return {"": datetime.date(1960 + int(count[1]) // 12, int(count[1]) % 12 + 1, 1)}
    return {}


_Parts = dict[str, tuple[str, int | str, int | str]]


def _parts(text: str) -> _Parts:
    tokens = re.findall(r"[0-9]{1,14}|[^\W\d_]+", text)
    words = [token for token in tokens if not token.isdigit()]
    numbers = [token for token in tokens if token.isdigit()]
    if not words:
        return _numeric(text, numbers)
    if words == ["q"] and len(numbers) == 2:
        quarter, year = sorted(numbers, key=len)
        return {"": (year, 3 * int(quarter) - 2, 1)}
    if words == ["m"] and len(numbers) == 2 and len(numbers[0]) == 4:
        return {"": (numbers[0], numbers[1], 1)}
    if len(words) == 1 and words[0] in MONTHS and len(numbers) in (1, 2):
        year, *day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        return {"": (year, MONTHS[words[0]], day[0] if day else 1)}
    return {}


def _numeric(text: str, numbers: list[str]) -> _Parts:
    if text.startswith("-"):
        return {}
    if len(numbers) == 1:
        return _unbroken(numbers[0])
    if len(numbers) == 2:
        return _year_and_period(text, *numbers)
    if len(numbers) != 3:
        return {}
    a, b, c = numbers
    if len(a) == 4:
        return {"": (a, b, c)}
    return dict(zip(ORDERS, ((c, b, a), (c, a, b), (a, b, c)), strict=True))


def _unbroken(digits: str) -> _Parts:
    if len(digits) in (3, 5) or (len(digits) == 4 and int(digits) not in YEARS):
        names = ["stata-months"] if len(digits) == 3 else list(EPOCHS)
        days = {name: read_serial(digits, name)[""] for name in names}
        return {name: (str(day.year), day.month, day.day) for name, day in days.items()}
    if len(digits) in (4, 6, 8):
        return {"": (digits[:4], digits[4:6] or 1, digits[6:] or 1)}
    return {}


def _year_and_period(text: str, first: str, second: str) -> _Parts:
    year, period = (second, first) if len(second) == 4 else (first, second)
    if len(year) != 4:
        return {}
    if re.fullmatch(r"\d{4}[.,]\d+", text):
        if period in _QUARTERS:
            return {"": (year, 3 * _QUARTERS[period] - 2, 1)}
        if len(period) == 1:  # 2004.1 is October among months, as a spreadsheet drops the zero.
            return {"quarters": (year, 3 * int(period) - 2, 1), "months": (year, f"{period}0", 1)}
    if len(period) == 1:
        return {"quarters": (year, 3 * int(period) - 2, 1), "months": (year, period, 1)}
    return {"months": (year, period, 1)}


def conventions(readings: Sequence[Readings]) -> list[str]:
    """The conventions that fit all of a column's dates, leaving out any that changes nothing."""
    open_ones = [each for each in readings if "" not in each]
    if not open_ones:
        return [""]
    fitting: dict[tuple[datetime.date, ...], str] = {}
    for name in open_ones[0]:
        if all(name in each for each in open_ones):
            fitting.setdefault(tuple(each[name] for each in open_ones), name)
    # 1/4/1959, 1/7/1959, 1/1/1960 are the starts of quarters, not a few days of each January.
    regular = [name for dates, name in fitting.items() if name in ORDERS and _regular(dates)]
    return regular if len(regular) == 1 else list(fitting.values())


def _regular(dates: tuple[datetime.date, ...]) -> bool:
    starts = all(date.day == 1 for date in dates)
    ends = all(date.day == calendar.monthrange(date.year, date.month)[1] for date in dates)
    several = len({date.year for date in dates}) > 1 and len({date.month for date in dates}) > 1
    return several and (starts or ends)

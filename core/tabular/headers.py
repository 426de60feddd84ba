"""Recognising columns by their headers, and the units that headers state."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from .hints import Hints

_UNIT_WORDS = {
    "percent": r"%|\bper ?cent(age)?( points)?\b|\bpct\b",
    "bp": r"\bbps?\b|\bbasis points?\b",
    "fraction": r"\bfraction\b|\bdecimal\b",
}
_ANY_UNIT = re.compile(rf"(\bin )?({'|'.join(_UNIT_WORDS.values())})")


@dataclass(frozen=True)
class Wanted:
    """A column to look for. Case, accents, punctuation and units in a header do not matter."""

    name: str
    aliases: tuple[str, ...] = ()
    """Other headers that mean the same. A header that is the name itself wins over them."""
    required: bool = True
    sole: bool = False
    """Whether to take the one column left over when no header matches."""


DATE = Wanted(
    "date", ("observation date", "period", "time", "datadate", "yyyymm", "year month", "month end")
)
"""The dates. `year`, with or without `quarter`, `month` or `day`, serves in its place."""
DATE_PARTS = (
    Wanted("year", ("yr", "yyyy"), required=False),
    Wanted("quarter", ("qtr",), required=False),
    Wanted("month", required=False),
    Wanted("day", required=False),
)


@lru_cache(maxsize=4096)
def _words(header: str) -> str:
    letters = unicodedata.normalize("NFKD", header.casefold().replace("_", " "))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


@lru_cache(maxsize=4096)
def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


@lru_cache(maxsize=4096)
def spellings(header: str, *, loosely: bool = True) -> frozenset[str]:
    """What a header may stand for: itself, and itself without its unit or, loosely, brackets."""
    words = _words(header)
    bare = _ANY_UNIT.sub("", re.sub(r"\(.*?\)|\[.*?\]", "", words)) if loosely else ""
    return frozenset(map(_squeezed, (words, _ANY_UNIT.sub("", words), bare))) - {""}


def stated_unit(header: str) -> str:
    """The unit of a rate that the header states, if it states just one."""
    units = [unit for unit, pattern in _UNIT_WORDS.items() if re.search(pattern, _words(header))]
    return units[0] if len(units) == 1 else ""


def matching(wanted: Wanted, headers: Sequence[str], hints: Hints) -> list[int]:
    """The positions of the headers that name the column best."""
    if hinted := hints.get(wanted.name):
        exact = [i for i, header in enumerate(headers) if _words(header) == _words(hinted)]
        return exact or _spelt(headers, [hinted])
    return _spelt(headers, [wanted.name]) or _spelt(headers, wanted.aliases)


def is_qualified(wanted: Wanted, header: str) -> bool:
    """Whether the header names the column only if a remark in brackets is overlooked."""
    keys = _keys([wanted.name, *wanted.aliases])
    return bool(spellings(header) & keys) and not spellings(header, loosely=False) & keys


def _keys(names: Iterable[str]) -> set[str]:
    return {_squeezed(_words(name)) for name in names}


def _spelt(headers: Sequence[str], names: Iterable[str]) -> list[int]:
    keys = _keys(names)
    return [index for index, header in enumerate(headers) if spellings(header) & keys]

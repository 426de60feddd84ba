"""Recognising columns by their headers, and the units that headers state."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from crisislab.core.spec.data_fits import Caution

from .hints import Hints

_UNIT_WORDS = {
    "percent": r"%|\bper ?cent(age)?( points)?\b|\bpct\b",
    "bp": r"\bbps?\b|\bbasis points?\b",
    "fraction": r"\bfraction\b|\bdecimal\b",
}
_PERIOD_WORDS = {
    "annual": r"\bannual(i[sz]ed|ly)?\b|\b(a|per) (year|annum)\b|\bp\.a\b\.?",
    "monthly": r"\bmonthly\b|\b(a|per) month\b",
    "daily": r"\bdaily\b|\b(a|per) day\b",
}
_ANY_UNIT = re.compile(rf"(\bin )?({'|'.join(_UNIT_WORDS.values())})")
_ANY_PERIOD = re.compile("|".join(_PERIOD_WORDS.values()))


@dataclass(frozen=True)
class Wanted:
    """A column to look for. Case, accents, punctuation and units in a header do not matter."""

    name: str
    aliases: tuple[str, ...] = ()
    """Other headers that mean the same. A header that is the name itself wins over them."""
    required: bool = True
    sole: bool = False
    """Whether to take the one column left over when no header matches."""
    cautions: tuple[Caution, ...] = ()


DATE = Wanted(
    "date",
    (
        *("observation date", "period", "time", "datadate", "yyyymm", "year month", "month end"),
        *("dates", "time period", "yyyymmdd", "caldt", "mthcaldt", "dlycaldt", "trade date"),
    ),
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
    unitless = _ANY_UNIT.sub("", words)
    return frozenset(map(_squeezed, (words, unitless, _ANY_PERIOD.sub("", unitless), bare))) - {""}


def stated_unit(header: str) -> str:
    """The unit of a rate that the header states, if it states just one."""
    units = [unit for unit, pattern in _UNIT_WORDS.items() if re.search(pattern, _words(header))]
    return units[0] if len(units) == 1 else ""


def stated_period(header: str) -> str:
    """The period of a rate that the header states, if it states just one."""
    found = [name for name, pattern in _PERIOD_WORDS.items() if re.search(pattern, _words(header))]
    return found[0] if len(found) == 1 else ""


def says(header: str, pattern: str) -> bool:
    """Whether the pattern is in the header, in lower case and with spaces for underscores."""
    return bool(re.search(pattern, _words(header)))


def split_header(header: str, variables: Sequence[Wanted]) -> tuple[str, str] | None:
    """A header such as `Acme CDS 5Y (bp)` as a firm and the words for a variable, if it is one.

    Those words are the longest that name a variable, at either end. A maturity that is left over
    shows that they do not say all.
    """
    bare = re.sub(r"[(\[]\s*[)\]]", "", re.sub(_ANY_UNIT.pattern, "", header, flags=re.IGNORECASE))
    words = re.findall(r"[^\s_:|.]+", bare)
    keys = _keys(name for each in variables for name in (each.name, *each.aliases))
    for count in range(len(words) - 1, 0, -1):
        for firm, name in ((words[:-count], words[-count:]), (words[count:], words[:count])):
            has_maturity = any(re.fullmatch(r"\d+(y|yr|m)", word, re.IGNORECASE) for word in firm)
            if _squeezed(_words(" ".join(name))) in keys and not has_maturity:
                return " ".join(firm), " ".join(name).casefold()
    return None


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


_cached_keys = lru_cache(maxsize=256)(_keys)


def _spelt(headers: Sequence[str], names: Iterable[str]) -> list[int]:
    keys = _cached_keys(tuple(names))
    return [index for index, header in enumerate(headers) if spellings(header) & keys]

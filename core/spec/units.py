"""Units of results, and how their numbers are written for people."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

BLANK = "–"


@dataclass(frozen=True)
class Unit:
    """The unit of a stored number, and the unit and precision in which people see it."""

    symbol: str = ""
    decimals: int = 2
    shown_as: str = ""
    """Set when people read another unit, as with spreads stored in percent and shown in bp."""
    scale: float = 1.0
    """Shown number over stored number."""
    in_title: bool = False
    """Whether the table's title names it, so that headings leave it out."""

    @property
    def shown(self) -> str:
        return self.shown_as or self.symbol

    def format(self, number: float, *, signed: bool = False) -> str:
        """The number in the shown unit, or a dash for a blank."""
        if math.isnan(number):
            return BLANK
        return f"{number * self.scale:{'+' if signed else ''}z.{self.decimals}f}"


NUMBER = Unit("", 3)
COUNT = Unit("", 0)
PERCENT = Unit("%", 2)
PERCENT_AS_BP = Unit("%", 1, shown_as="bp", scale=100.0)


def exact_unit(numbers: Iterable[float], most: int) -> Unit:
    """A bare unit with the fewest decimals, up to `most`, that show these numbers exactly."""
    known = [number for number in numbers if not math.isnan(number)]
    enough = (n for n in range(most) if all(round(number, n) == number for number in known))
    return Unit("", next(enough, most))

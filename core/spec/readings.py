"""Persistences and rates as the lengths of time that people think in."""

import math
import re
from typing import Literal, NamedTuple

from crisislab.core.errors import InputError, Problem

_TIME = re.compile(
    r"(?P<lead>lasts?|lasting|once (?:in|every)|one in|1 in|every)?\s*"
    r"(?P<number>\d+\.?\d*|\.\d+)\s*(?P<unit>months?|mos?|m|quarters?|q|years?|yrs?|y)",
    re.IGNORECASE,
)
_MONTHS = {"m": 1, "q": 3, "y": 12}
MOST_MONTHS = 120
"""A longer spell is read out in years."""


class Reading(NamedTuple):
    """How a number reads as a mean time.

    A monthly `persistence` p lasts 1/(1 − p) months. An annual `rate` λ takes 1/λ years, which is
    how long a state lasts, or how long it is between events.
    """

    of: Literal["persistence", "rate"]
    words: Literal["lasts", "once in"] = "lasts"

    @property
    def example(self) -> str:
        if self.words == "once in":
            return "once in 50 years"
        return "60 months" if self.of == "persistence" else "3 years"

    def text(self, number: float) -> str:
        hazard = 1 - number if self.of == "persistence" else number / 12
        if hazard <= 0:
            return "never" if self.words == "once in" else "never ends"
        in_months = self.of == "persistence" and 1 / hazard <= MOST_MONTHS
        time, unit = (1 / hazard, "months") if in_months else (1 / hazard / 12, "years")
        return f"{self.words} {time:,.{1 if time < 9.95 else 0}f} {unit}"

    def parse(self, text: str) -> float | None:
        """The number that a time such as "5 years" stands for; None if the text is no time."""
        if text.strip().casefold() == "never" and self.words == "once in":
            return 0.0
        if not (found := _TIME.fullmatch(" ".join(text.split()))):
            return None
        lead = (found["lead"] or "").casefold()
        if lead and lead.startswith("last") != (self.words == "lasts"):
            what = "how long a state lasts" if self.words == "lasts" else "how often it comes"
            raise InputError(Problem(f"This key says {what}.", fix=f'Write "{self.example}".'))
        months = float(found["number"]) * _MONTHS[found["unit"][0].casefold()]
        if months < 1 or math.isinf(months):
            raise InputError(Problem("The time must be at least one month."))
        return float(f"{1 - 1 / months if self.of == 'persistence' else 12 / months:.12g}")

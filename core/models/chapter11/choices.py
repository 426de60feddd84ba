"""The filing boundaries available in one state, split into intervals on which values are smooth.

The values at filing have a kink or a jump where shareholders first prefer Chapter 11 to immediate
liquidation, and the creditors' floor excludes whole intervals. Both depend only on that state's
boundary, so each state is split separately. The intervals are called spans.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array

from .filing import Filing, Proceeding, filing

SHIFTS = 0.35 * np.sinh(np.linspace(-3.0, 4.0, 36))
"""The shifts that are scanned run from −3.5 to 9.6, in steps of 0.07 near zero."""
FIRST_STEPS = np.array([0.004, 0.012, 0.03])
"""These shifts are also scanned just above immediate liquidation, where L rises steeply."""
EDGE_TOLERANCE = 1e-11
"""The shift at which one span ends and the next begins is found to this accuracy."""
MAX_SPANS = 12
"""A state has two to four spans. This limit keeps rounding error from creating many more."""


class Regime(NamedTuple):
    """Whether a filing avoids immediate liquidation, and whether the floor allows it."""

    survives: bool
    allowed: bool


@dataclass(frozen=True)
class BoundaryChoices:
    """One state's candidate boundaries, each given by its shift, ln(V_B / the plain firm's V_B)."""

    case: Proceeding
    plain_assets: float
    """The plain firm's default boundary, in assets per unit of coupon."""
    highest: float
    """The shift at which the firm would file as soon as it had borrowed."""
    floor: bool
    """Whether creditors must hold at least αV_B at filing."""

    def filing(self, shift: float) -> Filing:
        return filing(self.case, self.plain_assets * math.exp(shift))

    def spans(self) -> list[Array]:
        """The shifts to scan in each allowed span, in rising order and with both of its ends."""
        scan = [*SHIFTS[self.highest > SHIFTS], self.highest]
        spans, regimes = [[scan[0]]], [self._regime(scan[0])]
        for shift in scan[1:]:
            regime = self._regime(shift)
            while regime != regimes[-1] and len(spans) < MAX_SPANS:
                last, first = self._edge(spans[-1][-1], shift, regimes[-1])
                spans[-1].append(last)
                spans.append([first])
                regimes.append(self._regime(first))
            if regime == regimes[-1]:
                spans[-1].append(shift)
        return [
            np.unique([*span, *np.minimum(span[0] + FIRST_STEPS * regime.survives, span[-1])])
            for span, regime in zip(spans, regimes, strict=True)
            if regime.allowed
        ]

    def _regime(self, shift: float) -> Regime:
        filed = self.filing(shift)
        survives = filed.depth > 0
        short = survives and filed.debt < self.case.recovery * filed.assets
        return Regime(survives, not (self.floor and short))

    def _edge(self, low: float, high: float, regime: Regime) -> tuple[float, float]:
        """Bisect for the end of `regime`, which holds at `low`; return a shift on each side."""
        while high - low > EDGE_TOLERANCE:
            middle = 0.5 * (low + high)
            low, high = (middle, high) if self._regime(middle) == regime else (low, middle)
        return low, high

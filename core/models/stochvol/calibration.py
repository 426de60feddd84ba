"""The calibration of Huang and Huang (2003) to one rating's targets (appendix C.1).

Leverage, recovery and the equity premium are met by construction. The default rate then fixes
the asset volatility (four targets), the spread fixes the variance premium (five), and the
volatility of equity, if it can, fixes the mean reversion (six).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtri

from ...errors import NoSolutionError
from ...numerics.roots import rising_root
from ...parameters import Values
from .credit import default_curve, firm_bonds
from .equity import equity_of
from .firm import Firm, firm_from
from .grid import DRAFT, STANDARD, Size
from .parameters import VOLATILITIES

MEAN_REVERSIONS = (0.1, 20.0)
"""The range of κ that is searched with six targets: half-lives from two weeks to seven years."""
RISK_NEUTRAL_REVERSIONS = (0.01, 200.0)
"""The range of κ* that is searched. Below it, the spread has all but stopped rising."""
SEARCH_TOLERANCE = 1e-6
"""In logs: a thousandth of a basis point of spread."""
MATCH = 1e-3
"""A target counts as met within this share of its value."""
REVERSIONS_TRIED = 7
"""Points of the scan over κ, which finds where the gap in equity volatility changes sign."""
REVERSION_TOLERANCE = 1e-3
"""In logs. Equity volatility moves by under a tenth of that."""
SPREAD_PRIORITY = 100.0
"""In the search over κ, how much more a miss of the spread counts than one of equity volatility."""


@dataclass(frozen=True)
class Rating:
    """One rating's targets, and its firm before calibration."""

    name: str
    firm: Firm
    default_probability: float
    spread: float
    """The market spread less its liquidity part; NaN if there is none."""
    equity_volatility: float
    """NaN if there is none."""
    years: int
    printed: bool
    """Whether the spread that is matched, and that stands for π_D, is the printed one."""
    debt_premium: str
    """What stands for π_D with four targets: the `model`'s spread, the `market`'s, or `zero`."""


def ratings_from(values: Values) -> list[Rating]:
    """The scenario's ratings, in its order."""
    firm, liquidity = firm_from(values), values.number("calibration.liquidity")
    keys = ("leverage", "equity_premium", "default_probability", "spread", "equity_volatility")
    columns = (values.numbers(f"targets.{key}") for key in keys)
    return [
        Rating(
            name=name,
            firm=replace(firm, leverage=leverage, equity_premium=premium),
            default_probability=default,
            spread=spread - liquidity if spread else math.nan,
            equity_volatility=volatility or math.nan,
            years=values.integer("calibration.maturity"),
            printed=values.text("calibration.convention") == "printed",
            debt_premium=values.text("calibration.debt_premium"),
        )
        for name, leverage, premium, default, spread, volatility in zip(
            values.texts("targets.ratings"), *columns, strict=True
        )
    ]


@dataclass(frozen=True)
class Calibrator:
    """The searches for one rating. `pulse` is called before each solve, to allow cancellation."""

    rating: Rating
    pulse: Callable[[], None] = lambda: None
    size: Size = STANDARD

    def default_probability(self, firm: Firm) -> float:
        """Under P, at the rating's maturity."""
        self.pulse()
        return float(default_curve(firm, firm.actual, self.rating.years, self.size)[-1])

    def spread(self, firm: Firm) -> float:
        """At the rating's maturity and in its convention."""
        self.pulse()
        curve = default_curve(firm, firm.risk_neutral, self.rating.years, self.size)
        spreads = firm_bonds(firm, curve)
        return float((spreads.printed if self.rating.printed else spreads.true)[-1])

    def equity_volatility(self, firm: Firm) -> float:
        self.pulse()
        return float(equity_of(firm, size=self.size).volatility[0])

    def four_targets(self) -> Firm:
        """The firm whose asset volatility gives the default rate."""
        rating = self.rating
        if rating.debt_premium == "model":
            return self._meet_default(
                rating.firm, lambda firm: replace(firm, debt_premium=max(self.spread(firm), 0.0))
            )
        premium = self._market_spread() if rating.debt_premium == "market" else 0.0
        return self._meet_default(replace(rating.firm, debt_premium=premium))

    def five_targets(self) -> Firm:
        """The firm whose variance premium gives the market spread as well."""
        firm = self._nearest_five(self.rating.firm)
        if not self.meets_spread(firm):
            message = (
                f"No variance premium gives a spread of {1e4 * self.rating.spread:.1f} bp; the "
                f"nearest is {1e4 * self.spread(firm):.1f} bp."
            )
            raise NoSolutionError("spread-out-of-reach", message)
        return firm

    def six_targets(self) -> Firm:
        """Of the firms that meet five targets, the one whose equity volatility comes nearest.

        Where no mean reversion lets the spread be met, the one that comes nearest to that.
        """
        if math.isnan(self.rating.equity_volatility):
            raise NoSolutionError("no-target", "It has no target for the volatility of equity.")
        draft = replace(self, size=DRAFT)
        start = self.rating.firm

        @cache
        def fitted(log_reversion: float) -> tuple[Firm, float, float]:
            firm = draft._nearest_five(replace(start, mean_reversion=math.exp(log_reversion)))
            gap = draft.equity_volatility(firm) / self.rating.equity_volatility - 1
            miss = 0.0 if draft.meets_spread(firm) else draft._spread_gap(firm)
            return firm, gap, np.nan_to_num(abs(gap), nan=1e3) + SPREAD_PRIORITY * abs(miss)

        best = _best_reversion(lambda x: fitted(x)[1], lambda x: fitted(x)[2])
        return self._nearest_five(fitted(best)[0])

    def meets_spread(self, firm: Firm) -> bool:
        return abs(self._spread_gap(firm)) <= MATCH

    def _spread_gap(self, firm: Firm) -> float:
        return self.spread(firm) / self.rating.spread - 1

    def _market_spread(self) -> float:
        if math.isnan(self.rating.spread):
            raise NoSolutionError("no-target", "It has no market spread.")
        return self.rating.spread

    def _meet_default(self, firm: Firm, settle: Callable[[Firm], Firm] = lambda f: f) -> Firm:
        """`settle` gives a trial firm its debt premium."""
        target = self.rating.default_probability

        def trial(log_volatility: float) -> Firm:
            return settle(replace(firm, volatility=math.exp(log_volatility)))

        def gap(log_volatility: float) -> float:
            # Normal quantiles make the gap nearly linear.
            chance = self.default_probability(trial(log_volatility))
            return float(ndtri(np.clip(chance, 1e-12, 1 - 1e-12)) - ndtri(target))

        low, high = math.log(VOLATILITIES.low), math.log(VOLATILITIES.high)
        guess = math.log(_rough_volatility(firm, target, self.rating.years))
        found = trial(rising_root(gap, guess, 0.04, (low, high), SEARCH_TOLERANCE))
        if abs(self.default_probability(found) / target - 1) > MATCH:
            message = (
                f"No asset volatility from {VOLATILITIES.low:.0%} to {VOLATILITIES.high:.0%} gives "
                f"a default probability of {100 * target:.3g}%; the nearest is "
                f"{100 * self.default_probability(found):.3g}%."
            )
            raise NoSolutionError("default-rate-out-of-reach", message)
        return found

    def _nearest_five(self, firm: Firm) -> Firm:
        """π_D is the market spread, so the default rate does not depend on λ: two searches do."""
        if firm.vol_of_variance == 0:
            message = "The variance is not random, so it can carry no premium."
            raise NoSolutionError("no-variance-risk", message)
        firm = self._meet_default(replace(firm, debt_premium=self._market_spread()))

        def trial(log_reversion: float) -> Firm:
            return replace(firm, variance_premium=math.exp(log_reversion) - firm.mean_reversion)

        low, high = np.log(RISK_NEUTRAL_REVERSIONS)
        guess = math.log(firm.mean_reversion / 2)
        found = rising_root(
            lambda x: -self._spread_gap(trial(x)), guess, 0.3, (low, high), SEARCH_TOLERANCE
        )
        return trial(found)


def _rough_volatility(firm: Firm, chance: float, years: int) -> float:
    """The constant volatility that would give this chance of default: where a search starts."""
    # Touching the boundary is about twice as likely as ending below it.
    quantile = -float(ndtri(chance / 2 if firm.first_passage else chance))
    room = max(firm.distance + firm.actual.drift * years, firm.distance / 2)
    return (math.sqrt(quantile**2 + 2 * room) - quantile) / math.sqrt(years)


def _best_reversion(gap: Callable[[float], float], loss: Callable[[float], float]) -> float:
    """The ln κ with the least loss. That is a root of the gap, if the spread is met at one."""
    scan = np.linspace(*np.log(MEAN_REVERSIONS), REVERSIONS_TRIED)[::-1]
    for higher, lower in pairwise(scan):
        if gap(higher) * gap(lower) <= 0:
            root: float = brentq(gap, lower, higher, xtol=REVERSION_TOLERANCE)
            if loss(root) <= MATCH:
                return root
    best = int(np.argmin([loss(x) for x in scan]))
    bounds = scan[min(best + 1, len(scan) - 1)], scan[max(best - 1, 0)]
    found = minimize_scalar(loss, bounds=bounds, options={"xatol": 30 * REVERSION_TOLERANCE})
    return float(min(found.x, scan[best], key=loss))

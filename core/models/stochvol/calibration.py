"""The calibration of Huang and Huang (2003) to one rating's targets (appendix C.1 of the paper).

Leverage, recovery and the equity premium are inputs, so they are matched by construction. The
default rate then determines the asset volatility (four targets), and the market spread determines
the variance risk premium (five targets).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.roots import rising_root
from crisislab.core.spec.parameters import Values

from .credit import default_curve, firm_bonds
from .equity import equity_of
from .firm import Firm, firm_from
from .grid import STANDARD, GridSize
from .parameters.economy import VOLATILITIES

RISK_NEUTRAL_REVERSIONS = (0.01, 200.0)
"""The search for κ* covers this range. At its lower end the spread has almost stopped rising."""
SEARCH_TOLERANCE = 1e-6
"""This tolerance, in logs, amounts to a thousandth of a basis point of spread."""
MATCH_TOLERANCE = 1e-3
"""A target counts as met within this share of its value."""


@dataclass(frozen=True)
class Rating:
    """One rating's targets, and its firm before calibration."""

    name: str
    firm: Firm
    default_probability: float
    spread: float
    """The market spread less its liquidity part; NaN if there is none."""
    equity_volatility: float
    """The target for equity volatility; NaN if there is none."""
    years: int
    printed: bool
    """Whether the spread that is matched, and used as the debt premium π_D, is the coupon less r.
    """
    debt_premium: str
    """The debt premium π_D with four targets: the `model`'s spread, the `market`'s, or `zero`."""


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
    """The searches for one rating. `report_progress` runs before each solve, and may cancel."""

    rating: Rating
    report_progress: Callable[[], None] = lambda: None
    size: GridSize = STANDARD
    tolerance: float = SEARCH_TOLERANCE

    def default_probability(self, firm: Firm) -> float:
        """The actual probability of default by the rating's maturity."""
        self.report_progress()
        return float(default_curve(firm, firm.actual, self.rating.years, self.size)[-1])

    def spread(self, firm: Firm) -> float:
        """The par bond spread at the rating's maturity, in the rating's convention."""
        self.report_progress()
        curve = default_curve(firm, firm.risk_neutral, self.rating.years, self.size)
        spreads = firm_bonds(firm, curve)
        return float((spreads.printed if self.rating.printed else spreads.true)[-1])

    def equity_volatility(self, firm: Firm) -> float:
        self.report_progress()
        return float(equity_of(firm, size=self.size).volatility[0])

    def four_targets(self) -> Firm:
        """The firm whose asset volatility gives the default rate."""
        rating = self.rating
        if rating.debt_premium == "model":
            return self._meet_default(
                self.guess(), lambda firm: replace(firm, debt_premium=max(self.spread(firm), 0.0))
            )
        premium = self._market_spread() if rating.debt_premium == "market" else 0.0
        return self._meet_default(replace(self.guess(), debt_premium=premium))

    def five_targets(self) -> Firm:
        """The firm whose variance premium gives the market spread as well."""
        firm = self.nearest_five(self.guess(), self.rating.firm.mean_reversion / 2)
        if not self.meets_spread(firm):
            message = (
                f"No variance premium gives a spread of {1e4 * self.rating.spread:.1f} bp; the "
                f"nearest is {1e4 * self.spread(firm):.1f} bp."
            )
            raise NoSolutionError("spread-out-of-reach", message)
        return firm

    def meets_spread(self, firm: Firm) -> bool:
        return abs(self.spread_gap(firm)) <= max(MATCH_TOLERANCE, 10 * self.tolerance)

    def spread_gap(self, firm: Firm) -> float:
        """The firm's spread over the market's, less one."""
        return self.spread(firm) / self.rating.spread - 1

    def _market_spread(self) -> float:
        if math.isnan(self.rating.spread):
            raise NoSolutionError("no-target", "It has no market spread.")
        return self.rating.spread

    def guess(self) -> Firm:
        """The rating's firm at a starting volatility s, from a constant-variance approximation.

        s solves N(−(z + mT − s²T/2)/(s√T)) = p. Under first passage p is half the default rate, and
        otherwise all of it.
        """
        firm, years = self.rating.firm, self.rating.years
        probability = self.rating.default_probability
        # Touching the boundary is about twice as likely as ending below it.
        quantile = -float(ndtri(probability / 2 if firm.first_passage else probability))
        room = max(firm.distance + firm.actual.drift * years, firm.distance / 2)
        volatility = (math.sqrt(quantile**2 + 2 * room) - quantile) / math.sqrt(years)
        return replace(firm, volatility=volatility)

    def _meet_default(
        self, firm: Firm, with_debt_premium: Callable[[Firm], Firm] = lambda f: f
    ) -> Firm:
        """The firm at the volatility that matches the default rate, searching from its own.

        `with_debt_premium` gives each trial firm its debt premium.
        """
        target = self.rating.default_probability

        def trial(log_volatility: float) -> Firm:
            return with_debt_premium(replace(firm, volatility=math.exp(log_volatility)))

        def gap(log_volatility: float) -> float:
            # Normal quantiles make the gap nearly linear.
            probability = self.default_probability(tried := trial(log_volatility))
            # Less volatility would then only make default more likely, and each solve costlier.
            if (
                target < 0.5 < probability
                and tried.distance < -tried.actual.drift * self.rating.years
            ):
                message = (
                    f"No asset volatility gives a default probability of {100 * target:.3g}%: the "
                    "drift alone carries assets to the boundary. Lower the payout or the leverage."
                )
                raise NoSolutionError("default-rate-out-of-reach", message)
            return float(ndtri(np.clip(probability, 1e-12, 1 - 1e-12)) - ndtri(target))

        low, high = math.log(VOLATILITIES.low), math.log(VOLATILITIES.high)
        root = rising_root(gap, math.log(firm.volatility), 0.04, (low, high), self.tolerance)
        found = trial(root)
        if root in (low, high):
            message = (
                f"No asset volatility from {VOLATILITIES.low:.0%} to {VOLATILITIES.high:.0%} gives "
                f"a default probability of {100 * target:.3g}%; the nearest is "
                f"{100 * self.default_probability(found):.3g}%."
            )
            raise NoSolutionError("default-rate-out-of-reach", message)
        return found

    def nearest_five(self, firm: Firm, guess: float) -> Firm:
        """The firm that matches the default rate and comes nearest to the market spread.

        π_D is the market spread, so λ does not affect the actual default rate. The volatility is
        therefore found first, and then κ* = κ + λ, starting from `guess`.
        """
        if firm.vol_of_variance == 0:
            message = "The variance is not random, so it can carry no premium."
            raise NoSolutionError("no-variance-risk", message)
        firm = self._meet_default(replace(firm, debt_premium=self._market_spread()))

        def trial(x: float) -> Firm:
            # The spread is nearly linear in x = asinh κ*, both near zero and far from it.
            return replace(firm, variance_premium=math.sinh(x) - firm.mean_reversion)

        def gap(x: float) -> float:
            return -self.spread_gap(trial(x))

        low, high = np.arcsinh(RISK_NEUTRAL_REVERSIONS)
        return trial(rising_root(gap, math.asinh(guess), 0.1, (low, high), self.tolerance))

"""Firms of one kind, each with its coverage and its outstanding debt, and what they are worth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from crisislab.core.numerics.arrays import Array

from ..capital_structure.mesh import Points
from ..economy import MONTHS
from ..pricing.credit import NEGLIGIBLE, Credit, Measure
from ..pricing.options import equity_smile
from ..pricing.returns import excess_return_moments
from .coverage import coverage_with_debt


@dataclass(frozen=True)
class Positions:
    """Some firms in one state. Figures are blank for one that defaults there at once."""

    credit: Credit
    state: int
    x: Array
    """Log coverage."""
    book_debt: Array
    """Their debt's value when it was issued, per unit of coupon."""

    @classmethod
    def at(cls, credit: Credit, state: int, x: Array, issued: int) -> "Positions":
        return cls(credit, state, x, np.full(len(x), credit.claims.book_debt[issued]))

    def moved_to(self, state: int) -> "Positions":
        """The same firms, with the same earnings and debt, if the state changed at once."""
        return replace(self, state=state)

    def with_leverage(self, leverage: Array) -> "Positions":
        """Other firms, with the same debt, that have this leverage here; blank if none has."""
        x = coverage_with_debt(self.credit.claims, leverage, self.state, self.book_debt)
        return replace(self, x=np.nan_to_num(x, nan=self.credit.claims.thresholds.default.min()))

    @property
    def defaults(self) -> NDArray[np.bool_]:
        return self.x <= self.credit.claims.thresholds.default[self.state]

    @property
    def issues(self) -> NDArray[np.bool_]:
        """Whether each issues debt at once, and so is priced at its target."""
        return self.x >= self.credit.claims.thresholds.issuance[self.state]

    @property
    def face_value(self) -> Array:
        return self._book + self.credit.claims.firm.terms.coupon

    @property
    def points(self) -> Points:
        target = self.credit.claims.thresholds.target[self.state]
        x = np.where(self.issues | self.defaults, target, self.x)
        return Points(x, np.full(len(x), self.state))

    @property
    def _book(self) -> Array:
        return np.where(self.issues, self.credit.claims.book_debt[self.state], self.book_debt)

    def _alive(self, figures: Array) -> Array:
        return np.where(self.defaults, np.nan, figures.T).T

    def leverage(self) -> Array:
        claims = self.credit.claims
        return self._alive(
            self._book / (self._book + claims.per_coupon(claims.equity, self.points))
        )

    def wealth(self) -> Array:
        """Shareholders' equity per unit of today's coupon, with any special dividend."""
        claims = self.credit.claims
        issuing = claims.recapitalised[self.state] * np.exp(self.x) - claims.book_debt[self.state]
        share = claims.per_coupon(claims.equity, self.points)
        return np.where(self.defaults, 0.0, np.where(self.issues, issuing, share))

    def debt(self) -> Array:
        """The value of today's debt per unit of its coupon; at an issue, that of the new debt."""
        claims = self.credit.claims
        kept = ((1 - claims.firm.bankruptcy_cost) * claims.assets)[self.state] * np.exp(self.x)
        alive = claims.per_coupon(claims.debt, self.points)
        return np.where(self.defaults, kept, alive)

    def volatility(self) -> Array:
        """The standard deviation of next month's equity return under P, annualised."""
        mean, square = excess_return_moments(self.credit.claims, self.points).T
        return self._alive(np.sqrt(MONTHS * (square - mean**2).clip(0)))

    def smile(self) -> Array:
        return self._alive(equity_smile(self.credit.claims, self.points))

    def default_probability(self, measure: Measure, months: Sequence[int]) -> Array:
        chances = self.credit.default_probability(measure, self.points, months)
        return np.where(self.defaults[:, None], 1.0, chances)

    def legs(self, measure: Measure, months: Sequence[int]) -> tuple[Array, Array]:
        """The expected loss on face value, and the months survived, up to each maturity."""
        legs = self.credit.legs(measure, self.points, months, cumulative=True)
        recovery = (legs.recovery_before / self.face_value[:, None] + legs.recovery_after).clip(0)
        firm, flat = self.credit.firm, self.credit.flat_loss
        kept = ((1 - firm.bankruptcy_cost) * self.credit.claims.assets)[self.state]
        loss, at_once = legs.default - recovery, 1 - kept * np.exp(self.x) / self.face_value
        if flat is not None:
            loss, at_once = flat * legs.default, np.full_like(at_once, flat)
        dead, loss = self.defaults[:, None], np.where(legs.default > NEGLIGIBLE, loss, 0.0)
        return np.where(dead, at_once[:, None], loss), np.where(dead, 0.0, legs.survival)

    def loss_rate(self, measure: Measure, months: Sequence[int]) -> Array:
        """The mean loss given default by each maturity; blank if default is all but impossible."""
        chances = self.default_probability(measure, months)
        return self.legs(measure, months)[0] / np.where(chances > 0, chances, np.nan)

    def cds(self, months: Sequence[int]) -> Array:
        """Annual CDS rates; shape (firms, maturities)."""
        loss, survival = self.legs("priced", months)
        return MONTHS * loss / np.where(survival > 0, survival, np.nan)

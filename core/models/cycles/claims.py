"""Debt and equity of a firm that may refinance (Bhamra, Kuehn and Strebulaev, 2009, III.C).

Values are per unit of coupon at coverage x = X/c. In those terms the boundaries do not depend on
the state at issue, and a firm that refinances in state j starts again from x = 1/c_j.
Below, q_Dij and q_Uij are the prices in state i of 1 paid if the next event is, in state j, a
default (at x_Dj) or a refinancing (at x_Uj). The tax rate is η.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.errors import NoSolutionError
from crisislab.core.models.twostate.economy import Economy
from crisislab.core.models.twostate.passage import NEVER, OWN, Priced, as_points
from crisislab.core.models.twostate.static import Firm
from crisislab.core.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Issuer(Firm):
    """A firm that loses a share ι of all its debt's value whenever it issues."""

    issuance_cost: Array


class Policy(NamedTuple):
    """The coverages at which the firm issues, defaults and refinances, each by state."""

    issue: Array
    """Coverage just after an issue in state j: 1/c_j, where c_j is the coupon at earnings of 1."""
    default: Array
    refinance: Array = NEVER

    @property
    def refinances(self) -> bool:
        return bool(np.isfinite(self.refinance[0]))


class _Terms(NamedTuple):
    """A claim worth U(x) = `slope`·x + `level` if it never stopped.

    `settled` holds, for each of the four stops, the payment there less U on that boundary. The
    claim's value is U(x) plus the sum over stops of the stop's price times `settled`.
    """

    slope: Array
    level: Array
    settled: Array


@dataclass(frozen=True, eq=False)
class Levered:
    """An issuer that follows a policy. Values at points x have the shape (point, state).

    As in equations (31) and (37) of the paper, a default or refinancing caused by a switch of state
    is settled as if earnings stood on the boundary.
    """

    issuer: Issuer
    policy: Policy

    @property
    def economy(self) -> Economy:
        return self.issuer.economy

    @property
    def recovered(self) -> Array:
        """What creditors receive on default in state j: R_j = α_j(1 − η)x_Dj/r_Aj."""
        return self.issuer.recovery * self.issuer.multiple * self.policy.default

    @cached_property
    def par(self) -> Array:
        """The value b_j of debt at an issue in state j.

        New debt ranks equally with old, so old debt is also worth b_j at a refinancing. Setting
        b_i = B_i(1/c_i) in the formula of `debt` gives a 2×2 linear system in b.
        """
        level = 1 / self.economy.perpetuity_yield
        default, refinance = self._stops_at_issue
        until_stop = level + default @ (self.recovered - level) - refinance @ level
        return _solve_renewal(refinance, until_stop)

    @cached_property
    def firm_value(self) -> Array:
        """Firm value net of the issuance cost, F_j, at an issue in state j with earnings of 1.

        F_i = c_i((1 − ι_i)b_i + S_i(1/c_i)). Equity depends on F through the next refinancing (see
        `equity`), so this is a 2×2 linear system in F. It replaces the paper's (B39).
        """
        issuer, (issue, lower, _) = self.issuer, self.policy
        level = (issuer.tax - 1) / self.economy.perpetuity_yield
        default, refinance = self._stops_at_issue
        known = (
            (1 - issuer.issuance_cost) * self.par
            + issuer.multiple * issue
            + level
            - default @ (issuer.multiple * lower + level)
            - refinance @ (issuer.multiple * self._upper + level + self.par)
        )
        return _solve_renewal(refinance * self._upper / issue[:, None], known / issue)

    @property
    def leverage(self) -> Array:
        """Market leverage at issue, B/(B + S)."""
        proceeds = self.firm_value * self.policy.issue
        return self.par / (proceeds + self.issuer.issuance_cost * self.par)

    def debt(self, x: ArrayLike) -> Priced:
        """Debt: a risk-free consol, adjusted for default and for refinancing.

            B_i(x) = 1/r_Pi + Σ_j q_Dij(x) (R_j − 1/r_Pj) + Σ_j q_Uij(x) (b_j − 1/r_Pj),

        where R is `recovered` and b is `par`. Equation (31) of the paper.
        """
        return self._value(x, self._debt_terms)

    def equity(self, x: ArrayLike) -> Priced:
        """Equity: dividends until default or refinancing, plus its value at a refinancing.

        With U_i(x) = (1 − η)(x/r_Ai − 1/r_Pi), the value of the dividends if they never ended,

            S_i(x) = U_i(x) − Σ_j q_Dij(x) U_j(x_Dj) + Σ_j q_Uij(x) (x_Uj F_j − b_j − U_j(x_Uj)).

        At a refinancing, shareholders own the relevered firm, x_Uj F_j, less the old debt b_j.
        Equation (39) of the paper.
        """
        return self._value(x, self._equity_terms)

    def without_options(self, *, keep_default: bool) -> tuple[Priced, Priced]:
        """Debt and equity at issue with q_U set to zero, and q_D too unless it is kept."""
        kept = np.array([keep_default, keep_default, False, False])
        debt, equity = (
            self._value(self.policy.issue, terms._replace(settled=terms.settled * kept))
            for terms in (self._debt_terms, self._equity_terms)
        )
        return debt, equity

    def _value(self, x: ArrayLike, terms: _Terms) -> Priced:
        points, (_, lower, upper) = as_points(x), self.policy
        stops = self.economy.pricing.stops(points, lower, upper)
        column = points[:, None]
        return Priced(
            terms.slope * np.maximum(column, lower) + terms.level + stops.value @ terms.settled,
            terms.slope * (column >= lower) + stops.slope @ terms.settled,
        )

    def _terms(self, slope: Array, flow: float, default: Array | float, refinance: Array) -> _Terms:
        level = flow / self.economy.perpetuity_yield
        below = default - slope * self.policy.default - level
        return _Terms(
            slope, level, np.concatenate([below, refinance - slope * self._upper - level])
        )

    @property
    def _debt_terms(self) -> _Terms:
        return self._terms(np.zeros(2), 1.0, self.recovered, self.par)

    @property
    def _equity_terms(self) -> _Terms:
        refinanced = self._upper * self.firm_value - self.par
        return self._terms(self.issuer.multiple, self.issuer.tax - 1, 0.0, refinanced)

    @cached_property
    def _upper(self) -> Array:
        """The refinancing boundary, or zero if there is none (q_U is then zero too)."""
        return self.policy.refinance if self.policy.refinances else np.zeros(2)

    @cached_property
    def _stops_at_issue(self) -> tuple[Array, Array]:
        """q_D and q_U, each by (state at issue, state at the stop)."""
        stops = self.economy.pricing.stops(*self.policy).value[OWN]
        return stops[:, :2], stops[:, 2:]


def _solve_renewal(carried: Array, known: Array) -> Array:
    """Solve v = known + carried·v, a sum over all future refinancings.

    The sum is finite only if the spectral radius of the 2×2 matrix `carried` is below 1.
    """
    (a, b), (c, d) = carried.tolist()
    determinant = (1 - a) * (1 - d) - b * c
    if not (determinant > 0 and a < 1):
        message = "Under this policy the value of all future refinancings is not finite."
        raise NoSolutionError("infinite-firm-value", message)
    return np.array([[1 - d, b], [c, 1 - a]]) @ known / determinant

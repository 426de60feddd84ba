"""The values of debt and equity under given thresholds.

Values are per unit of monthly earnings and after the month's payments, as functions of the state
and of log coverage x = ln κ. Beside debt, the unknown is the *gain*: debt plus equity less
unlevered assets. It is under 1% of firm value, and solving for it directly keeps the digits that
the very flat optimum needs.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.linear import Factored

from ..firm import Firm
from .mesh import Mesh, Points, Step, Thresholds


@dataclass(frozen=True)
class Claims:
    """The values of debt and equity, as coefficients on a mesh."""

    firm: Firm
    assets: Array
    """Unlevered assets over monthly earnings, λa, in each state."""
    mesh: Mesh
    debt: Array
    gain: Array

    @property
    def thresholds(self) -> Thresholds:
        return self.mesh.thresholds

    @cached_property
    def equity(self) -> Array:
        """Equity: unlevered assets after this month's payout, plus the gain, less debt."""
        # B-splines sum to one, so a constant's coefficients are that constant.
        unlevered = (self.assets - self.firm.terms.payout)[self.mesh.nodes.state]
        return unlevered + self.gain - self.debt

    @cached_property
    def issue_gain(self) -> Array:
        """The gain net of the cost of issuing the debt: what the target maximises."""
        return self.gain - self.firm.terms.debt_issuance_cost * self.debt

    @cached_property
    def book_debt(self) -> Array:
        """The value of debt at issue, per unit of coupon and without it, by state of issue."""
        return self.mesh.at_targets @ self.debt * np.exp(self.thresholds.target)

    @property
    def face_value(self) -> Array:
        """What creditors claim in default, per unit of coupon: book debt plus a coupon."""
        return self.book_debt + self.firm.terms.coupon

    @cached_property
    def recapitalised(self) -> Array:
        """Firm value per unit of earnings just after an issue, net of its cost, in each state."""
        return self.assets - self.firm.terms.payout + self.mesh.at_targets @ self.issue_gain

    def per_coupon(self, coefficients: Array, points: Points) -> Array:
        """A value at some points, per unit of coupon."""
        return self.mesh.evaluate(coefficients, points) * np.exp(points.x)


class Valuation:
    """Solves for the claims on a mesh, and for how they move with its thresholds.

    Debt d and the gain g each equal the price of what they pay next month. With κ = exp(x) next
    month's coverage, and everything taken in next month's state, per unit of earnings they pay:

        next month's κ    debt                       gain
        up to κD          (1 − ω)λa                  −ω·λa
        between           (1 − τi)/κ + d(κ)          t/κ − c·max(1/κ − 1, 0) + g(κ)
        from κI           (1 − τi + κ̄·d(κ̄))/κ        t/κ + g(κ̄) − φd·d(κ̄)

    Here κD, κ̄ and κI are the default, target and issuance thresholds, t is the tax advantage of a
    unit of coupon, and c is the extra cost of a unit that shareholders must put in. At an issue the
    old debt is diluted to its share of the new coupon. These are equations (6), (8) and (9).

    Both are linear. On the mesh, let B hold the splines at the nodes, K the prices of their values
    between the thresholds next month, and T their values at the targets. Let U price one unit of
    earnings if the firm issues, and V price κ̄/κ units then. The coefficients solve

        (B − K − V·T) d = the price of next month's coupon and recovery
        (B − K − U·T) g = the price of next month's tax saving, less its costs, − φd·U·T·d
    """

    def __init__(self, firm: Firm, assets: Array, mesh: Mesh) -> None:
        terms, (default, target, issuance) = firm.terms, mesh.thresholds
        self._step = step = Step(firm.priced.per_unit_of_earnings(), mesh.nodes)
        defaults, coupons = step.below(default), step.above(default, -1)
        self._issues, self._diluted = (
            step.above(issuance),
            step.above(issuance, -1) * np.exp(target),
        )
        carried = mesh.at_nodes - step.within(mesh)
        self._debt_system = Factored(carried - self._diluted @ mesh.at_targets)
        self._gain_system = Factored(carried - self._issues @ mesh.at_targets)
        self._issue_costs, self._at_targets = (
            terms.debt_issuance_cost * self._issues,
            mesh.at_targets,
        )

        covered = np.minimum(np.maximum(0.0, default), issuance)
        shortfall = (coupons - step.above(covered, -1)) - (step.below(covered) - defaults)
        lost = firm.bankruptcy_cost * assets
        debt, gain = self._solve(
            defaults @ (assets - lost) + terms.coupon * coupons.sum(axis=1),
            (terms.tax_advantage * coupons - (terms.injection - terms.payout) * shortfall).sum(1)
            - defaults @ lost,
        )
        self.claims = Claims(firm, assets, mesh, debt, gain)

    def _solve(self, debt_flow: Array, gain_flow: Array) -> tuple[Array, Array]:
        debt = self._debt_system.solve(debt_flow)
        net_flow = gain_flow - self._issue_costs @ (self._at_targets @ debt)
        return debt, self._gain_system.solve(net_flow)

    def sensitivities(self, values: Array, target_slopes: Array) -> tuple[Array, Array]:
        """The derivatives of debt and of the gain by each threshold; shape (size, 3 × states).

        Moving a boundary pays the jump in value across it to firms that land on it; moving a
        target changes what every issue pays. `values` holds debt and the gain at the thresholds,
        shape (3, states, 2), and `target_slopes` their slopes at the targets, shape (states, 2).
        """
        claims, terms = self.claims, self.claims.firm.terms
        default, target, issuance = claims.thresholds
        debt, gain = values[..., 0], values[..., 1]
        debt_slope, gain_slope = target_slopes.T
        cost, lost = terms.debt_issuance_cost, claims.firm.bankruptcy_cost * claims.assets

        def equity_cost(x: Array) -> Array:
            return (terms.injection - terms.payout) * np.maximum(np.expm1(-x), 0)

        debt_at_default = terms.coupon * np.exp(-default) + debt[0]
        gain_at_default = terms.tax_advantage * np.exp(-default) - equity_cost(default) + gain[0]
        on_default, on_issuance = self._step.density(default), self._step.density(issuance)
        debt_flows = (
            on_default * (claims.assets - lost - debt_at_default),
            self._diluted * (debt[1] + debt_slope),
            on_issuance * (debt[2] - np.exp(target - issuance) * debt[1]),
        )
        gain_flows = (
            on_default * (-lost - gain_at_default),
            self._issues * (gain_slope - cost * debt_slope),
            on_issuance * (gain[2] - equity_cost(issuance) - gain[1] + cost * debt[1]),
        )
        return self._solve(np.hstack(debt_flows), np.hstack(gain_flows))

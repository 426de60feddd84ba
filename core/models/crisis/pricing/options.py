"""One-month puts on a firm's shares, and their implied volatilities (section 1.7).

The underlying is the ex-dividend share plus any special dividend from an issue of debt. It is
worth nothing in default. Prices and strikes are per unit of today's coupon.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri_exp

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.black import implied_deviations
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.splines import (
    ORDER,
    REACH,
    interval_of,
    normal_edge,
    normal_moments,
    polynomial,
)

from ..capital_structure.claims import Claims
from ..capital_structure.mesh import Points, Step
from ..economy import MONTHS
from ..firm import Dynamics

MONEYNESS = (-2.0, -1.5, -1.0, -0.5, 0.0, 0.5, 1.0, 1.5, 2.0)
"""Strikes, as (K/S − 1) over the monthly at-the-money volatility."""
AT_THE_MONEY, SKEW_STRIKE = MONEYNESS.index(0), MONEYNESS.index(-1)
LOWEST_STRIKE = 0.5
"""The lowest strike, over the share price. Near default, monthly volatility passes 100%."""
LEAST_TIME_VALUE = 1e-12
"""With less time value than this share of the forward, rounding decides the implied volatility."""
ROOT_TOLERANCE = 1e-9
"""The error allowed in the point of exercise. The put's error is of the order of its square."""
MOST_STEPS = 60


class Puts(NamedTuple):
    """Prices of puts, shape (points, strikes), with each point's bond and prepaid forward."""

    prices: Array
    bond: Array
    prepaid: Array
    tails: Callable[[], Array] | None = None
    """Gives the log risk-neutral probability of ending beyond each strike, from the forward."""

    def implied_volatility(
        self, strikes: Array, months: int, least: float = LEAST_TIME_VALUE
    ) -> Array:
        """The annual volatility at which Black's formula gives these prices.

        Where a put has under `least` of time value it is the volatility that gives the same
        probability of exercise, which is the limit in the far tail; or NaN, without `tails`.
        """
        relative = strikes * (self.bond / self.prepaid)[:, None]
        prices = self.prices / self.prepaid[:, None]
        deviations = implied_deviations(relative.ravel(), prices.ravel()).reshape(strikes.shape)
        remote = prices - (relative - 1).clip(0) <= least
        if remote.any():
            z = -ndtri_exp(self.tails()[remote]) if self.tails else np.nan
            deviations[remote] = np.abs(np.sqrt(z * z - 2 * np.log(relative[remote])) - z)
        return deviations * np.sqrt(MONTHS / months)


def _one_month(prices: Array, prepaid: Array, strikes: Array, step: Step, exercise: Array) -> Puts:
    """`exercise` is the x′ at which the underlying meets each strike; shape (next state, points,
    strikes)."""
    bond = step.weights.sum(axis=1)

    def tails() -> Array:
        z = (exercise - step.mean[:, None]) / step.deviation[:, None]
        beyond = log_ndtr(np.where(strikes < (prepaid / bond)[:, None], z, -z))
        return logsumexp(beyond, axis=0, b=(step.weights.T / bond)[..., None])

    return Puts(prices, bond, prepaid, tails)


def smile(spot: Array, price: Callable[[Array], Puts]) -> Array:
    """One-month implied volatilities at `MONEYNESS`, from a function that prices strikes."""
    deviation = price(spot[:, None]).implied_volatility(spot[:, None], 1) / np.sqrt(MONTHS)
    strikes = spot[:, None] * np.maximum(1 + deviation * MONEYNESS, LOWEST_STRIKE)
    return price(strikes).implied_volatility(strikes, 1)


def equity_smile(claims: Claims, points: Points) -> Array:
    """One-month implied volatilities of the firm's shares; shape (points, moneyness)."""
    spot = claims.per_coupon(claims.equity, points)
    return smile(spot, lambda strikes: equity_puts(claims, points, strikes))


def asset_smile(dynamics: Dynamics, multiples: Array) -> Array:
    """The smile, by state, of a claim worth `multiples[state]` times earnings."""
    states = Points.each_state(np.zeros(len(multiples)))
    step = Step(dynamics, states)
    steps = [Step(dynamics, Points(states.x[[i]], states.state[[i]])) for i in states.state]
    prepaid = step.above(np.full(len(multiples), -np.inf), 1) @ multiples

    def price(strikes: Array) -> Puts:
        columns = [
            [
                k * each.below(np.log(k / multiples)).sum()
                - each.below(np.log(k / multiples), 1)[0] @ multiples
                for k in row
            ]
            for each, row in zip(steps, strikes, strict=True)
        ]
        exercise = np.log(strikes / multiples[:, None, None])
        return _one_month(np.array(columns), prepaid, strikes, step, exercise)

    return smile(multiples, price)


def equity_puts(claims: Claims, points: Points, strikes: Array) -> Puts:
    """Prices of one-month puts, E[kernel · max(K − S′, 0)], at strikes of shape (points, strikes).

    S′ is next month's ex-dividend share, plus the special dividend if the firm issues debt, and
    zero if it defaults. Equation (13).
    """
    step, mesh = Step(claims.firm.priced, points), claims.mesh
    mean, deviation = step.mean[:, None], step.deviation[:, None]
    growth = np.exp(mean + deviation**2 / 2)
    prices, prepaid, meetings = np.zeros_like(strikes), np.zeros_like(mean), []
    for j, (basis, block) in enumerate(zip(mesh.bases, mesh.blocks, strict=True)):
        exercise, paid, whole = _between_thresholds(
            basis.knots,
            basis.pieces(claims.equity[block]),
            step.mean + step.deviation**2,
            step.deviation,
            np.ascontiguousarray(strikes),
        )
        put = strikes * ndtr((exercise - mean) / deviation) - growth * paid

        # Past the issuance threshold the underlying is `firm`·κ − `debt`.
        firm, debt = claims.recapitalised[j], claims.book_debt[j]
        issue = (basis.knots[-1] - mean) / deviation
        beyond = np.maximum(basis.knots[-1], np.log((strikes + debt) / firm))
        above = (beyond - mean) / deviation
        meetings.append(exercise + beyond - basis.knots[-1])
        issued = firm * growth * ndtr(deviation - issue) - debt * ndtr(-issue)
        kept = firm * growth * ndtr(deviation - above) - debt * ndtr(-above)
        put += strikes * (ndtr(-issue) - ndtr(-above)) - (issued - kept)

        prices += step.weights[:, [j]] * put
        prepaid += step.weights[:, [j]] * (growth * whole[:, None] + issued)
    return _one_month(prices, prepaid[:, 0], strikes, step, np.array(meetings))


@kernel
def _between_thresholds(
    knots: Array, pieces: Array, means: Array, deviations: Array, strikes: Array
) -> tuple[Array, Array, Array]:
    """For a share worth κ·f(x), with f the spline: the x at which it reaches each strike,
    E[f(X); X below that], and E[f(X)], for each normal X and within the knots."""
    shares = np.empty(len(knots))
    for k in range(len(pieces)):
        shares[k] = math.exp(knots[k]) * polynomial(pieces[k], -1.0)[0]
    shares[-1] = math.exp(knots[-1]) * polynomial(pieces[-1], 1.0)[0]
    exercise, paid, whole = np.empty(strikes.shape), np.empty(strikes.shape), np.empty(len(means))
    running, moments, part = np.zeros(len(knots)), np.empty(ORDER), np.empty(ORDER)
    for point in range(len(means)):
        mean, deviation = means[point], deviations[point]
        for k in range(len(pieces)):
            low, high = (knots[k] - mean) / deviation, (knots[k + 1] - mean) / deviation
            running[k + 1] = running[k] + _integral(pieces[k], low, high, moments)
        whole[point] = running[-1]
        for column in range(strikes.shape[1]):
            k = interval_of(shares, strikes[point, column])
            half = (knots[k + 1] - knots[k]) / 2
            s = _crossing(pieces[k], half, strikes[point, column] * math.exp(-knots[k] - half))
            exercise[point, column] = x = knots[k] + half * (1 + s)
            _restrict(pieces[k], s, part)
            low, high = (knots[k] - mean) / deviation, (x - mean) / deviation
            paid[point, column] = running[k] + _integral(part, low, high, moments)
    return exercise, paid, whole


@kernel
def _integral(piece: Array, low: float, high: float, moments: Array) -> float:
    """The integral of a polynomial against the standard normal density, between two ends."""
    if low > REACH or high < -REACH or high <= low:
        return 0.0
    normal_moments(normal_edge(low), normal_edge(high), moments)
    total = 0.0
    for power in range(ORDER):
        total += piece[power] * moments[power]
    return total


@kernel
def _crossing(piece: Array, half: float, level: float) -> float:
    """The s in [−1, 1] where the rising exp(half·s)·piece(s) meets the level, or an end."""
    s = 0.0
    for _ in range(MOST_STEPS):
        value, slope = polynomial(piece, s)
        rise = max(slope + half * value, 1e-300)
        before, s = s, min(1.0, max(-1.0, s + (level * math.exp(-half * s) - value) / rise))
        if abs(s - before) < ROOT_TOLERANCE:
            break
    return s


@kernel
def _restrict(piece: Array, end: float, part: Array) -> None:
    """Write the polynomial's stretch from −1 to `end` into `part`, rescaled to run from −1 to 1."""
    shift, scale = (end - 1) / 2, (end + 1) / 2
    for power in range(ORDER):
        part[power] = 0.0
    for step in range(ORDER - 1, -1, -1):
        for power in range(ORDER - 1, 0, -1):
            part[power] = shift * part[power] + scale * part[power - 1]
        part[0] = shift * part[0] + piece[step]

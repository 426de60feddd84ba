"""The conditional moments of a firm's one-month equity return."""

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.splines import REACH

from ..capital_structure.claims import Claims
from ..capital_structure.mesh import Points, Step

NODES = 40
"""Gauss-Legendre nodes that integrate a normal density over its whole reach to about 1e-12."""


def excess_return_moments(claims: Claims, points: Points) -> Array:
    """E[R] and E[R²] under P; shape (points, 2).

    R is next month's dividend and share, over today's share price, less the gross riskless rate.
    Shareholders get nothing in default.
    """
    terms, mesh = claims.firm.terms, claims.mesh
    default, _, issuance = claims.thresholds
    step = Step(claims.firm.actual, points)

    # After an issue the payoff is `slope`·κ − `debt`.
    slope, debt = claims.recapitalised + terms.payout, claims.book_debt + terms.payout
    tails = [step.above(issuance, power) for power in range(3)]
    first = tails[1] @ slope - tails[0] @ debt
    second = tails[2] @ slope**2 - 2 * tails[1] @ (slope * debt) + tails[0] @ debt**2

    covered = np.clip(0.0, default, issuance)  # The dividend kinks here.
    for j, (basis, block) in enumerate(zip(mesh.bases, mesh.blocks, strict=True)):
        for low, high in ((default[j], covered[j]), (covered[j], issuance[j])):
            x, weights = _quadrature(step, low, high)
            share = np.exp(x) * basis.values(claims.equity[block], x)
            payoff = share + terms.dividend_rate(x) * np.expm1(x)
            first += step.weights[:, j] * (weights * payoff).sum(axis=1)
            second += step.weights[:, j] * (weights * payoff**2).sum(axis=1)

    price = claims.per_coupon(claims.equity, points)
    gross, riskless = first / price, 1 / claims.firm.economy.discount[points.state]
    return np.column_stack(
        (gross - riskless, second / price**2 - riskless * (2 * gross - riskless))
    )


def _quadrature(step: Step, low: float, high: float) -> tuple[Array, Array]:
    """Nodes and weights for E[f(x′); low < x′ < high]; shape (points, nodes)."""
    nodes, weights = np.polynomial.legendre.leggauss(NODES)
    mean, deviation = step.mean[:, None], step.deviation[:, None]
    start, end = (np.clip(mean + side * REACH * deviation, low, high) for side in (-1, 1))
    x = start + (end - start) * (1 + nodes) / 2
    density = np.exp(-(((x - mean) / deviation) ** 2) / 2) / (np.sqrt(2 * np.pi) * deviation)
    return x, (end - start) / 2 * weights * density

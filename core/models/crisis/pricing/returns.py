"""The conditional moments of a firm's one-month equity return."""

import math

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.black import normal_pdf
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.splines import REACH, interval_of, polynomial

from ..capital_structure.claims import Claims
from ..capital_structure.mesh import Points, Step
from ..firm import Dynamics

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)
"""Gauss-Legendre nodes that integrate a normal density over its whole reach to about 1e-12."""


def excess_return_moments(claims: Claims, points: Points) -> Array:
    """E[R] and E[R²] under P; shape (points, 2).

    R is next month's dividend and share, over today's share price, less the gross riskless rate.
    Shareholders get nothing in default.
    """
    dynamics = claims.firm.actual
    payoffs = payoff_moments(claims, dynamics, points)[..., :2]
    first, second = np.einsum("pj,pjm->mp", dynamics.weights[points.state], payoffs)
    price = claims.per_coupon(claims.equity, points)
    gross, riskless = first / price, 1 / claims.firm.economy.discount[points.state]
    return np.column_stack(
        (gross - riskless, second / price**2 - riskless * (2 * gross - riskless))
    )


def payoff_moments(claims: Claims, dynamics: Dynamics, points: Points) -> Array:
    """E[Y], E[Y²], E[Y·z] and E[Y·(z² − 1)] given each next state; shape (points, states, 4).

    Y is next month's dividend and share, per unit of today's coupon, and z is the standardised
    shock to earnings.
    """
    terms, mesh, step = claims.firm.terms, claims.mesh, Step(dynamics, points)
    moments = [
        _payoff_moments(
            basis.knots,
            basis.pieces(claims.equity[block]),
            (terms.injection, terms.payout),
            (claims.recapitalised[j] + terms.payout, claims.book_debt[j] + terms.payout),
            step.mean,
            step.deviation,
        )
        for j, (basis, block) in enumerate(zip(mesh.bases, mesh.blocks, strict=True))
    ]
    return np.stack(moments, axis=1)


@kernel(fastmath={"contract"})
def _payoff_moments(
    knots: Array,
    pieces: Array,
    dividend_rates: tuple[float, float],
    issue: tuple[float, float],
    means: Array,
    deviations: Array,
) -> Array:
    """By quadrature on each stretch where the payoff is smooth: coverage below one, above one, and
    past the issuance threshold, where the payoff is issue[0]·κ − issue[1]."""
    edges = (knots[0], min(max(0.0, knots[0]), knots[-1]), knots[-1], math.inf)
    moments = np.zeros((len(means), 4))
    for point in range(len(means)):
        mean, deviation = means[point], deviations[point]
        for stretch in range(3):
            low = max((edges[stretch] - mean) / deviation, -REACH)
            half = (min((edges[stretch + 1] - mean) / deviation, REACH) - low) / 2
            for node in range(len(_NODES) if half > 0 else 0):
                z = low + half * (1 + _NODES[node])
                x = mean + deviation * z
                coverage = math.exp(x)
                if stretch == 2:
                    payoff = issue[0] * coverage - issue[1]
                else:
                    k = interval_of(knots, x)
                    share = polynomial(
                        pieces[k], 2 * (x - knots[k]) / (knots[k + 1] - knots[k]) - 1
                    )
                    payoff = coverage * share[0] + dividend_rates[stretch] * (coverage - 1)
                term = half * _WEIGHTS[node] * normal_pdf(z) * payoff
                moments[point, 0] += term
                moments[point, 1] += term * payoff
                moments[point, 2] += term * z
                moments[point, 3] += term * (z * z - 1)
    return moments

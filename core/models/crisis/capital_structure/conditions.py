"""The three conditions that make the thresholds of a state optimal (sections 1.4 and 1.5).

With d, s and g the values of debt, equity and the gain per unit of earnings (see `claims`), and
n = g − φd·d the gain net of the cost of issuing:

    default κD     e·(1/κD − 1) = s(κD)    Equity is worth just the shortfall that shareholders
                                           would have to fund, at the cost e per unit.
    target κ̄       n′(κ̄) = 0               The new coupon maximises firm value net of the cost.
    issuance κI    g(κI) = n(κ̄)            Waiting is worth no more than issuing now.
"""

from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array

from .claims import Valuation
from .mesh import Points


class Conditions(NamedTuple):
    """The first-order conditions. Their unknowns are, for every state, the log default
    threshold, then the log target, then the gap from it to the log issuance threshold.

    Each residual is positive where raising its own unknown is an improvement.
    """

    residuals: Array
    jacobian: Array


def conditions(valuation: Valuation) -> Conditions:
    """The left side less the right of each condition, at the valuation's thresholds.

    The Jacobian has two parts: moving a threshold changes the value functions everywhere, and it
    moves the point at which its own condition is read.
    """
    claims = valuation.claims
    terms, mesh = claims.firm.terms, claims.mesh
    default, target, _ = mesh.thresholds
    count, cost = len(target), terms.debt_issuance_cost
    points = Points(np.concatenate(mesh.thresholds), np.arange(3 * count) % count)
    level, slope, bend = (mesh.at(points, order).reshape(3, count, -1) for order in range(3))
    both = np.column_stack((claims.debt, claims.gain))
    debt_moves, gain_moves = valuation.sensitivities(level @ both, slope[1] @ both)
    issue_moves = gain_moves - cost * debt_moves

    rate = terms.dividend_rate(default)
    marginal = slope[1] @ claims.issue_gain
    residuals = np.concatenate(
        (
            rate * np.expm1(-default) - level[0] @ claims.equity,
            marginal,
            level[2] @ claims.gain - level[1] @ claims.issue_gain,
        )
    )
    jacobian = np.vstack(
        (
            level[0] @ (debt_moves - gain_moves),
            slope[1] @ issue_moves,
            level[2] @ gain_moves - level[1] @ issue_moves,
        )
    )
    d, t, u = np.arange(3 * count).reshape(3, count)
    jacobian[d, d] -= rate * np.exp(-default) + slope[0] @ claims.equity
    jacobian[t, t] += bend[1] @ claims.issue_gain
    jacobian[u, t] -= marginal
    jacobian[u, u] += slope[2] @ claims.gain
    jacobian[:, t] += jacobian[:, u]  # A target carries its issuance threshold along.

    # Per unit of coupon the last two conditions are far closer to linear.
    jacobian[t, t] += residuals[t]
    jacobian[u, t] += residuals[u]
    scale = np.concatenate((np.ones(count), np.exp(target), np.exp(target)))
    return Conditions(scale * residuals, scale[:, None] * jacobian)

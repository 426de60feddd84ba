"""Finding the firm that has a given leverage."""

import numpy as np

from crisislab.core.numerics.arrays import Array

from ..capital_structure.claims import Claims
from ..capital_structure.policies import Solution

SAMPLES = 400
"""Points at which equity is tabulated for a first guess."""
POLISHES = 3
"""Chord steps that take the guess to rounding error."""


def usual_issue_state(solution: Solution) -> int:
    """Of the states in which firms issue debt, that with the highest drift of earnings."""
    return int(np.where(solution.issues, solution.claims.firm.drift, -np.inf).argmax())


def leverage_range(claims: Claims, state: int, issued: int) -> tuple[float, float]:
    """Quasi-market leverage at the issuance and the default threshold."""
    ends = claims.mesh.bases[state].knots[[-1, 0]]
    low, high = claims.book_debt[issued] / (claims.book_debt[issued] + _share(claims, ends, state))
    return float(low), float(high)


def coverage_at(claims: Claims, leverages: Array, state: int, issued: int) -> Array:
    """The log coverage with each quasi-market leverage; NaN beyond the thresholds."""
    knots = claims.mesh.bases[state].knots
    x = np.interp(np.linspace(0, len(knots) - 1, SAMPLES), np.arange(len(knots)), knots)
    shares = _share(claims, x, state)
    wanted = claims.book_debt[issued] * (1 / leverages - 1)
    found = first = np.interp(wanted, shares, x)
    for _ in range(POLISHES):
        found = found + first - np.interp(_share(claims, found, state), shares, x)
    return np.where((shares[0] < wanted) & (wanted < shares[-1]), found, np.nan)


def _share(claims: Claims, x: Array, state: int) -> Array:
    coefficients = claims.equity[claims.mesh.blocks[state]]
    return np.exp(x) * claims.mesh.bases[state].values(coefficients, x)

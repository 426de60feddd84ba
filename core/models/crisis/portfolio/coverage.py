"""Finding the coverage at which a firm has a given leverage or CDS rate."""

from collections.abc import Callable

import numpy as np

from crisislab.core.numerics.arrays import Array

from ..capital_structure.claims import Claims
from ..capital_structure.mesh import Points
from ..capital_structure.policies import Solution
from ..pricing.credit import BENCHMARK_MATURITY, Credit

SAMPLES = 400
"""Points at which equity, or the CDS rate, is tabulated for a first guess."""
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
    return coverage_with_debt(claims, leverages, state, claims.book_debt[issued])


def coverage_with_debt(claims: Claims, leverages: Array, state: int, book_debt: Array) -> Array:
    """The same, for debt that had this value per unit of coupon when it was issued."""
    x, wanted = _samples(claims, state), book_debt * (1 / leverages - 1)
    return _invert(lambda x: _share(claims, x, state), x, _share(claims, x, state), wanted)


def falling_rates(credit: Credit, state: int, issued: int) -> tuple[Array, Array]:
    """Log coverages and their five-year CDS rates, from default to where the rate is lowest.

    Beyond that it rises a little, as the firm nears its next issue of debt.
    """
    x = _samples(credit.claims, state)
    rates = _rate(credit, x, state, issued)
    falls = np.append(True, (np.diff(rates) < 0) & (rates[1:] > 0))
    end = len(x) if falls.all() else int(falls.argmin())
    return x[:end], rates[:end]


def coverage_at_rate(credit: Credit, rates: Array, state: int, issued: int) -> Array:
    """The lowest log coverage with each five-year CDS rate; NaN if there is none."""
    x, tabulated = falling_rates(credit, state, issued)

    def safety(rates: Array) -> Array:
        return -np.log(rates.clip(np.finfo(float).tiny))

    return _invert(
        lambda x: safety(_rate(credit, x, state, issued)), x, safety(tabulated), safety(rates)
    )


def _samples(claims: Claims, state: int) -> Array:
    knots = claims.mesh.bases[state].knots
    return np.interp(np.linspace(0, len(knots) - 1, SAMPLES), np.arange(len(knots)), knots)


def _invert(rising: Callable[[Array], Array], x: Array, values: Array, wanted: Array) -> Array:
    found = first = np.interp(wanted, values, x)
    for _ in range(POLISHES):
        found = found + first - np.interp(rising(found), values, x)
    return np.where((values[0] < wanted) & (wanted < values[-1]), found, np.nan)


def _rate(credit: Credit, x: Array, state: int, issued: int) -> Array:
    return credit.cds(Points(x, np.full(len(x), state)), [BENCHMARK_MATURITY])[issued, :, 0]


def _share(claims: Claims, x: Array, state: int) -> Array:
    coefficients = claims.equity[claims.mesh.blocks[state]]
    return np.exp(x) * claims.mesh.bases[state].values(coefficients, x)

"""Moving simulated firms from month to month under their optimal policy."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.jit import kernel

from ..capital_structure.claims import Claims
from ..capital_structure.mesh import Points
from .grid import Grid

STAYS, ISSUES, DEFAULTS = range(3)
"""What a firm does in a month."""
COVERAGE, ISSUE_STATE, SHARE, RETURN, EVENT = range(5)
"""The columns of a firm's record. The first three also describe a firm between months."""
NO_TRACE = np.empty((0, 0, EVENT + 1))


class Rules(NamedTuple):
    """What the simulation needs of the solution. Values are per unit of coupon."""

    drift: Array
    systematic_vol: Array
    idiosyncratic_vol: Array
    riskless: Array
    """The gross one-month rate."""
    default: Array
    target: Array
    issuance: Array
    spacing: Array
    starts: IntArray
    equity: Array
    """On the grid, without and with the month's dividend; shape (points, 2)."""
    issue_slope: Array
    issue_debt: Array
    """With an issue, shareholders have `issue_slope`·κ − `issue_debt`."""


def rules_of(claims: Claims, grid: Grid) -> Rules:
    firm, x = claims.firm, grid.points.x
    share = claims.per_coupon(claims.equity, grid.points)
    with_dividend = share + firm.terms.dividend_rate(x) * np.expm1(x)
    return Rules(
        firm.drift,
        firm.systematic_vol,
        firm.idiosyncratic_vol,
        1 / firm.economy.discount,
        *claims.thresholds,
        grid.spacing,
        grid.starts,
        np.column_stack((share, with_dividend.clip(0))),
        claims.recapitalised + firm.terms.payout,
        claims.book_debt + firm.terms.payout,
    )


def place_firms(claims: Claims, points: Points, issue_states: IntArray) -> Array:
    """Firms for `advance`: shape (firms, 3)."""
    return np.column_stack((points.x, issue_states, claims.per_coupon(claims.equity, points)))


@kernel(fastmath={"contract"})
def advance(
    rules: Rules,
    states: NDArray[np.int8],
    common: Array,
    own: NDArray[np.float32],
    firms: Array,
    slots: IntArray,
    counts: Array,
    trace: Array,
) -> Array:
    """Move `firms` through the months of the shocks, replacing any that default.

    `states` is one longer than the shocks `common`, shape (months,), and `own`, shape (months,
    firms). Each month's firms are added to `counts[slots[month]]`, as `CrossSection` weights, and
    recorded in `trace` unless that is empty. Gives each month's sum of excess returns, and of
    their squares.
    """
    sums = np.empty((len(common), 2))
    equity, tracing = rules.equity, len(trace) > 0
    for month in range(len(common)):
        before, state, slot = states[month], states[month + 1], slots[month]
        shift = rules.drift[before] + rules.systematic_vol[before] * common[month]
        own_vol, riskless = rules.idiosyncratic_vol[before], rules.riskless[before]
        default, issuance = rules.default[state], rules.issuance[state]
        density, start = 1 / rules.spacing[state], rules.starts[state]
        total = squares = 0.0
        for firm in range(len(firms)):
            x = firms[firm, COVERAGE] + shift + own_vol * own[month, firm]
            event, payoff = STAYS, 0.0
            if not default < x < issuance:
                event = DEFAULTS
                if x >= issuance:
                    event = ISSUES
                    payoff = rules.issue_slope[state] * math.exp(x) - rules.issue_debt[state]
                x, firms[firm, ISSUE_STATE] = rules.target[state], state
            # Unsigned indices spare numba its checks for negative ones.
            position = (x - default) * density
            cell = int(position)
            left, right, weight = (
                np.uint64(start + cell),
                np.uint64(start + cell + 1),
                position - cell,
            )
            if event == STAYS:
                payoff = equity[left, 1] + weight * (equity[right, 1] - equity[left, 1])
            excess = payoff / firms[firm, SHARE] - riskless
            firms[firm, COVERAGE] = x
            firms[firm, SHARE] = equity[left, 0] + weight * (equity[right, 0] - equity[left, 0])
            issued = np.uint64(int(firms[firm, ISSUE_STATE]))
            counts[np.uint64(slot), issued, left] += 1 - weight
            counts[np.uint64(slot), issued, right] += weight
            total += excess
            squares += excess * excess
            if tracing:
                for column in range(RETURN):
                    trace[month, firm, column] = firms[firm, column]
                trace[month, firm, RETURN], trace[month, firm, EVENT] = excess, event
        sums[month, 0], sums[month, 1] = total, squares
    return sums

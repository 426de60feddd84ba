"""Puts that run for several months, by backward recursion.

A put is worth the price of next month's put, or the discounted strike if the firm defaults. Each
special dividend lowers the strike, as in equation (13). So an issue of debt leaves a put on a firm
at its target, with a new strike; the recursion carries a ladder of such puts for each state.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.interpolate import CubicSpline

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.splines import REACH

from ..capital_structure.claims import Claims
from ..capital_structure.mesh import Points, Step, build_mesh
from .options import Puts, equity_puts

KNOT_SPACING = 0.8
"""The spacing of all knots, in monthly standard deviations: a strike may put a kink anywhere."""
RUNGS = 80
HIGHEST_RUNG = 30.0
"""The ladder's top strike, over the share price at the target. Puts are linear above it."""
PANEL_NODES = 6
PANEL_WIDTH = 2.0
"""The width of each Gauss-Legendre panel beyond an issuance threshold, in standard deviations."""
MOST_PANELS = 400


def long_puts(claims: Claims, firm: Points, strikes: Array, months: int) -> Iterator[Puts]:
    """One firm's puts at these strikes, per unit of coupon, for each maturity up to `months`."""
    dynamics, thresholds = claims.firm.priced, claims.thresholds
    mesh = build_mesh(thresholds, dynamics.volatility, widest=KNOT_SPACING)
    step, count = Step(dynamics, mesh.nodes), len(dynamics.drift)
    shares = claims.per_coupon(claims.equity, Points.each_state(thresholds.target))
    closest = dynamics.volatility.min()
    lowest, highest = np.arcsinh(np.r_[-1, HIGHEST_RUNG] / closest)
    rungs = 1 + closest * np.sinh(np.linspace(lowest, highest, RUNGS))
    rungs[0] = 0.0
    # A put so deep in the money that parity gives the forward from it.
    deep = HIGHEST_RUNG * claims.recapitalised.max() * np.exp(max(firm.x[0], 0.0) + 1)
    own = np.r_[strikes, deep]
    every = np.r_[own, np.outer(shares, rungs).ravel()]

    yield equity_puts(claims, firm, strikes[None])
    tiled = np.tile(every.clip(np.finfo(float).tiny), (len(mesh.nodes.x), 1))
    puts = mesh.fit(equity_puts(claims, mesh.nodes, tiled).prices)
    within, defaults = step.within(mesh), step.below(thresholds.default)
    issues = [_issues(claims, step, state, shares[state], every) for state in range(count)]
    for month in range(2, months + 1):
        bonds = claims.firm.economy.bond(month - 1)
        ladders = (mesh.at_targets @ puts[:, len(own) :]).reshape(count, count, RUNGS)
        values = within @ puts + np.outer(defaults @ bonds, every)
        for state, issue in enumerate(issues):
            values += issue(rungs, ladders[state, state] / shares[state], bonds[state])
        puts = mesh.fit(values)
        prices, bond = (
            mesh.evaluate(puts[:, : len(own)], firm),
            claims.firm.economy.bond(month)[firm.state],
        )
        yield Puts(prices[:, :-1], bond, deep * bond - prices[:, -1])


def _issues(
    claims: Claims, step: Step, state: int, share: float, strikes: Array
) -> Callable[[Array, Array, float], Array]:
    """What the puts get from an issue in one state, as a function of that state's ladder."""
    _, target, issuance = (threshold[state] for threshold in claims.thresholds)
    width = max((step.mean + REACH * step.deviation).max() - issuance, 0.0)
    panels = min(int(width / (PANEL_WIDTH * step.deviation.min())) + 1, MOST_PANELS)
    nodes, weights = np.polynomial.legendre.leggauss(PANEL_NODES)
    x = (issuance + width / panels * (np.arange(panels)[:, None] + (1 + nodes) / 2)).ravel()
    z = (x - step.mean[:, None]) / step.deviation[:, None]
    masses = np.exp(-z * z / 2) * np.tile(weights, panels) * width / (2 * panels)
    masses *= step.weights[:, [state]] / (np.sqrt(2 * np.pi) * step.deviation[:, None])

    new_share = np.exp(x - target) * share
    dividend = claims.recapitalised[state] * np.exp(x) - claims.book_debt[state] - new_share
    relative = (strikes - dividend[:, None]) / new_share[:, None]

    def value(rungs: Array, ladder: Array, bond: float) -> Array:
        puts = CubicSpline(rungs, ladder)(relative.clip(0, rungs[-1]))
        return masses @ (new_share[:, None] * (puts + bond * (relative - rungs[-1]).clip(0)))

    return value

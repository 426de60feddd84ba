"""Optimal default, coupons and refinancing (Bhamra, Kuehn and Strebulaev, II.D and III.D)."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.models.twostate.passage import OWN, Priced
from crisislab.core.models.twostate.static import optimal_coupons, smooth_pasting
from crisislab.core.numerics.arrays import Array

from .claims import Issuer, Levered, Policy
from .search import minimise

ISSUE_RANGE = (-5.0, 20.0)
"""Log coverage at issue over the static default boundary. At the top there is no debt left."""
GROWTH_RANGE = (0.005, 8.0)
"""Log growth of earnings from an issue to the next. At the top the firm as good as never does."""
LEAST_SCALE = 0.5
"""The search measures log coverage in static distances to default, but in no less than this."""
EDGE = 0.01
"""An optimum this near to a limit of the search, in logs, is taken to lie beyond it."""
DESCENT = 0.9 ** np.linspace(0, 8, 17) ** 2
"""Shares of a guessed default boundary that are tried, from 1 down to a thousandth."""
HEADROOM = 0.999
"""Keeps a trial default boundary below both refinancing boundaries, as the solver needs."""
INFEASIBLE = 10.0
"""The loss of a policy with no value; that of a policy worth having is negative."""


def optimal_static(issuer: Issuer) -> Levered:
    """The firm that issues once, with the coupon that maximises F in each state."""
    boundary = issuer.default_boundary()

    def proceeds(x: Array) -> Priced:
        pairs = zip(issuer.debt(x, boundary), issuer.equity(x, boundary), strict=True)
        return Priced(*((1 - issuer.issuance_cost) * debt + equity for debt, equity in pairs))

    return Levered(issuer, Policy(1 / optimal_coupons(proceeds, boundary), boundary))


def with_optimal_default(issuer: Issuer, policy: Policy) -> Levered:
    """The policy with default boundaries from smooth pasting, (41); its own are the guess."""
    highest = HEADROOM * policy.refinance.min()

    def trial(boundary: Array) -> Levered:
        return Levered(issuer, policy._replace(default=np.minimum(boundary, highest)))

    def slope(boundary: Array) -> Array:
        firm = trial(boundary)
        return firm.equity(firm.policy.default).slope[OWN] / issuer.multiple

    # With a valuable option to refinance, the slope is not monotone above its root; below, it is.
    guesses = (share * policy.default for share in DESCENT)
    guess = next((each for each in guesses if slope(each).sum() < 0), policy.default)
    return trial(smooth_pasting(slope, guess))


def optimal_dynamic(static: Levered, pulse: Callable[[], None] = lambda: None) -> Levered:
    """The coupons and refinancing boundaries that maximise F_1 + F_2, from the static optimum.

    Shareholders choose default anew for each trial policy. `pulse` is called at every trial.
    """
    issuer, boundary = static.issuer, static.policy.default
    gain = (static.firm_value - issuer.multiple).sum()
    distance = np.log(static.policy.issue / boundary)
    scale = np.maximum(distance, LEAST_SCALE)

    def trial(point: Array) -> Levered:
        issue, growth = boundary * np.exp(scale * point[:2]), np.exp(point[2:])
        return with_optimal_default(issuer, Policy(issue, boundary, issue * np.exp(growth)))

    def loss(point: Array) -> float:
        pulse()
        with suppress(NoSolutionError):
            firm = trial(point)
            if (firm.policy.issue > firm.policy.default).all():
                # arcsinh tames the gain where refinancing multiplies it many times.
                return float(-np.arcsinh((firm.firm_value - issuer.multiple).sum() / gain))
        return INFEASIBLE

    bounds = np.vstack([np.outer(1 / scale, ISSUE_RANGE), np.log([GROWTH_RANGE] * 2)])
    start = np.clip([*(1.15 * distance / scale), 0, 0], *bounds.T)
    point = minimise(loss, start, bounds)
    if point is None or loss(point) >= 0:
        message = "The search for a refinancing policy did not settle on one that adds value."
        raise NoSolutionError("no-refinancing-policy", message)
    best = trial(point)
    _require_interior(best.policy, boundary)
    return best


def _require_interior(policy: Policy, static_boundary: Array) -> None:
    if (np.log(np.log(policy.refinance / policy.issue) / GROWTH_RANGE[0]) < EDGE).any():
        raise NoSolutionError(
            "continuous-refinancing",
            "Issuing debt is so cheap that the firm would refinance at every rise in earnings. "
            "Raise the issuance cost.",
        )
    no_debt = np.log(policy.issue / static_boundary) > ISSUE_RANGE[1] - EDGE
    if no_debt.any() or (np.log(policy.issue / policy.default) < EDGE / 10).any():
        raise NoSolutionError(
            "no-optimal-debt",
            "The firm that refinances has no optimal coupon: in one state it would issue no "
            "debt, or debt that defaults at once.",
        )

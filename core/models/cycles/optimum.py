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
"""These limit log(coverage at issue / static default boundary); the upper one means no debt."""
GROWTH_RANGE = (0.005, 8.0)
"""These limit the log growth of earnings between issues; the upper one means no refinancing."""
LEAST_SCALE = 0.5
"""The search's unit of log coverage is the static distance to default, but at least this."""
EDGE = 0.01
"""An optimum this near to a limit of the search, in logs, is taken to lie beyond it."""
GUESS_FRACTIONS = 0.9 ** np.linspace(0, 8, 17) ** 2
"""These fractions of a guessed default boundary are tried in turn, from 1 down to 0.001."""
BOUNDARY_CAP = 0.999
"""A trial default boundary is capped at this fraction of the lower refinancing boundary."""
INFEASIBLE = 10.0
"""This is the loss of a policy that cannot be valued. One that adds value has a negative loss."""


def optimal_static(issuer: Issuer) -> Levered:
    """The firm that issues once, with the coupon that maximises (1 − ι)B + S in each state."""
    boundary = issuer.default_boundary()

    def proceeds(x: Array) -> Priced:
        pairs = zip(issuer.debt(x, boundary), issuer.equity(x, boundary), strict=True)
        return Priced(*((1 - issuer.issuance_cost) * debt + equity for debt, equity in pairs))

    return Levered(issuer, Policy(1 / optimal_coupons(proceeds, boundary), boundary))


def with_optimal_default(issuer: Issuer, policy: Policy) -> Levered:
    """The firm under `policy`, with default boundaries that satisfy smooth pasting.

    The conditions are S_i′(x_Di) = 0 in both states, equation (41) of the paper. The policy's own
    default boundaries are the starting guess.
    """
    highest = BOUNDARY_CAP * policy.refinance.min()

    def trial(boundary: Array) -> Levered:
        return Levered(issuer, policy._replace(default=np.minimum(boundary, highest)))

    def slope(boundary: Array) -> Array:
        firm = trial(boundary)
        return firm.equity(firm.policy.default).slope[OWN] / issuer.multiple

    # With a valuable option to refinance, the slope is not monotone above its root; below, it is.
    guesses = (share * policy.default for share in GUESS_FRACTIONS)
    guess = next((each for each in guesses if slope(each).sum() < 0), policy.default)
    return trial(smooth_pasting(slope, guess))


def optimal_dynamic(static: Levered, checkpoint: Callable[[], None] = lambda: None) -> Levered:
    """The firm whose coupons and refinancing boundaries maximise F summed over the two states.

    Section III.D of the paper maximises each state's F separately; the sum is used because it gives
    the published leverage. The search starts near the static optimum. Its four coordinates are the
    scaled log coverage at issue and the log of the log growth of earnings to the next issue, by
    state. Default is solved again for each trial policy, and `checkpoint` is called at each.
    """
    issuer, boundary = static.issuer, static.policy.default
    gain = (static.firm_value - issuer.multiple).sum()
    distance = np.log(static.policy.issue / boundary)
    scale = np.maximum(distance, LEAST_SCALE)

    def trial(point: Array) -> Levered:
        issue, growth = boundary * np.exp(scale * point[:2]), np.exp(point[2:])
        return with_optimal_default(issuer, Policy(issue, boundary, issue * np.exp(growth)))

    def loss(point: Array) -> float:
        checkpoint()
        with suppress(NoSolutionError):
            firm = trial(point)
            if (firm.policy.issue > firm.policy.default).all():
                # arcsinh keeps the loss of order one when the gain is many times the static one.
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
    """Refuse an optimum that lies on a limit of the search, and say what that means."""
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

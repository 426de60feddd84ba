"""Optimal default, coupons and refinancing (Bhamra, Kuehn and Strebulaev, II.D and III.D)."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from ...errors import NoSolutionError
from ...numerics.arrays import Array
from ..twostate.passage import OWN, Priced
from ..twostate.static import optimal_coupons, smooth_pasting
from .claims import Issuer, Levered, Policy

ISSUE_RANGE = (0.01, 20.0)
"""Log coverage at issue over the static default boundary. At the top there is no debt left."""
GROWTH_RANGE = (0.005, 8.0)
"""Log growth of earnings from an issue to the next. At the top the firm as good as never does."""
HEADROOM = 0.999
"""Keeps a trial default boundary below both refinancing boundaries, as the solver needs."""
GRADIENT_TOLERANCE = 1e-8
STALLED_GRADIENT = 1e-4
"""Both on firm value as a share of the static gain from debt. A search that stops with a steeper
gradient than the second has met a kink or a policy with no value."""
INFEASIBLE = 1e3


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

    return trial(smooth_pasting(slope, policy.default))


def optimal_dynamic(static: Levered, pulse: Callable[[], None] = lambda: None) -> Levered:
    """The coupons and refinancing boundaries that maximise F_1 + F_2, from the static optimum.

    Shareholders choose default anew for each trial policy. `pulse` is called at every trial.
    """
    issuer, boundary = static.issuer, static.policy.default
    gain = (static.firm_value - issuer.multiple).sum()

    def trial(point: Array) -> Levered:
        issue = boundary * np.exp(np.exp(point[:2]))
        return with_optimal_default(
            issuer, Policy(issue, boundary, issue * np.exp(np.exp(point[2:])))
        )

    def loss(point: Array) -> float:
        pulse()
        try:
            return float(-np.arcsinh((trial(point).firm_value - issuer.multiple).sum() / gain))
        except NoSolutionError:
            return INFEASIBLE

    bounds = np.log([ISSUE_RANGE, ISSUE_RANGE, GROWTH_RANGE, GROWTH_RANGE])
    distance = np.log(static.policy.issue / boundary)
    start = np.clip(np.log([*(1.15 * distance), 1, 1]), *bounds.T)
    best = _minimise(loss, start, bounds)
    _require_interior(best, bounds)
    return trial(best)


def _minimise(loss: Callable[[Array], float], start: Array, bounds: Array) -> Array:
    options = {"gtol": GRADIENT_TOLERANCE, "ftol": 1e-14, "maxiter": 100}
    found = minimize(loss, start, method="L-BFGS-B", jac="3-point", bounds=bounds, options=options)
    free = np.clip(found.x - found.jac, *bounds.T) - found.x
    if np.abs(free).max() > STALLED_GRADIENT:
        options = {"xatol": 1e-5, "fatol": 1e-10, "maxfev": 1500}
        found = minimize(loss, found.x, method="Nelder-Mead", bounds=bounds, options=options)
    if found.fun >= 0:
        message = "No refinancing policy was found under which debt adds value."
        raise NoSolutionError("no-refinancing-policy", message)
    return found.x


def _require_interior(point: Array, bounds: Array) -> None:
    near = 0.01
    if (point[2:] < bounds[2:, 0] + near).any():
        raise NoSolutionError(
            "continuous-refinancing",
            "Issuing debt is so cheap that the firm would refinance at every rise in earnings. "
            "Raise the issuance cost.",
        )
    if (point[:2] < bounds[:2, 0] + near).any() or (point[:2] > bounds[:2, 1] - near).any():
        raise NoSolutionError(
            "no-optimal-debt",
            "The firm that refinances has no optimal coupon: in one state it would issue no "
            "debt, or debt that defaults at once.",
        )

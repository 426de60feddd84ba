"""Two-step GMM on a firm's mean pricing errors.

Let f_t be month t's model prices less the observed ones, and g their mean over the months. The
first step is least squares on every f_t, which is consistent and identifies the parameters far
better than seven means do. The second minimises g′S⁻¹g, where S is the Newey-West covariance of the
errors at the first step's estimate. Equations (2.22) to (2.24) of the paper.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.inference import (
    JTest,
    j_test,
    newey_west,
    optimal_root,
    standard_errors,
)
from crisislab.core.numerics.least_squares import Box, LocalFit, jacobian, least_squares, one_by_one

from ..dynamics import Dynamics
from .pricing import Market, Pricer, constant_variance_prices

FEWEST_MONTHS = 24
"""The covariance of seven means cannot be estimated from fewer months than this."""
TOLERANCE = 1e-3
"""A search stops once a step lowers its objective by less than this share."""
MOST_STEPS = 100
NEAREST_BOUNDARY = 0.98
"""The boundary stays below this share of the firm's lowest assets, since the firm survived."""
LOWEST_BOUNDARY, HIGHEST_BOUNDARY = 0.05, 5.0

STOCHASTIC = {
    "correlation": (-0.99, 0.99),
    "mean_reversion": (0.05, 10.0),
    "long_run_variance": (0.0004, 1.0),
    "vol_of_variance": (0.01, 1.5),
}
CONSTANT = {"volatility": (0.01, 1.5)}
"""These are the bounds of each model's parameters. The default boundary comes after them."""


@dataclass(frozen=True, eq=False)
class Estimates:
    """The outcome of one step, by the names of the parameters."""

    values: dict[str, float]
    errors: dict[str, float]
    """Standard errors; NaN for an estimate that is at a bound or is not identified."""
    converged: bool
    prices: Array
    """The fitted spreads and equity volatility, laid out as `History.observed`."""

    @property
    def point(self) -> Array:
        return np.array(list(self.values.values()))


@dataclass(frozen=True, eq=False)
class Fit:
    """One model's fit to one firm."""

    first_step: Estimates
    gmm: Estimates
    test: JTest


def fit_constant(market: Market, report_progress: Callable[[], None]) -> Fit:
    """The model of Black and Cox (1976), with its volatility and boundary free."""
    box = _box(market, CONSTANT)

    def prices(point: Array) -> Array:
        report_progress()
        return constant_variance_prices(market, *point)

    start = np.array([np.sqrt(market.approximate_variance.mean()), 0.7 * min(box.upper[-1], 1.4)])
    return _GmmProblem(market, (*CONSTANT, "boundary"), box, prices).solve(start)


def fit_stochastic(market: Market, two_pass: bool, report_progress: Callable[[], None]) -> Fit:
    """The model with Heston variance, under the pricing measure.

    In two passes, as in the paper, each month's variance is first a rule of thumb and then the
    one implied by the first pass. Otherwise it is implied afresh at every trial; the volatility
    of equity is then met exactly, and is no moment.
    """
    box, names = _box(market, STOCHASTIC), (*STOCHASTIC, "boundary")

    def pricer(point: Array) -> Pricer:
        report_progress()
        rho, kappa, theta, sigma, boundary = point
        return Pricer(market, Dynamics(0.0, kappa, theta, sigma, rho), boundary)

    def implied(point: Array) -> Array:
        at_point = pricer(point)
        return at_point.prices(at_point.implied_variance())

    def given(variance: Array) -> _GmmProblem:
        return _GmmProblem(market, names, box, lambda point: pricer(point).prices(variance))

    level = 1.5 * market.approximate_variance.mean()
    start = np.array([-0.3, 1.0, level, 0.3, 0.7 * min(box.upper[-1], 1.0)])
    if not two_pass:
        return _GmmProblem(market, names, box, implied, slice(-1)).solve(start)
    first = given(market.approximate_variance).solve(start).gmm.point
    return given(pricer(first).implied_variance()).solve(first)


def _box(market: Market, bounds: dict[str, tuple[float, float]]) -> Box:
    highest = min(NEAREST_BOUNDARY / market.history.leverage.max(), HIGHEST_BOUNDARY)
    return Box(*np.array([*bounds.values(), (LOWEST_BOUNDARY, highest)]).T)


@dataclass(frozen=True, eq=False)
class _GmmProblem:
    market: Market
    names: tuple[str, ...]
    box: Box
    prices: Callable[[Array], Array]
    moments: slice = field(default_factory=lambda: slice(None))
    """The columns of the prices whose errors count."""

    def pricing_errors(self, point: Array) -> Array:
        """Model less observed prices, shape (months, moments): f_t in equation (2.22)."""
        return (self.prices(point) - self.market.history.observed)[:, self.moments]

    def solve(self, start: Array) -> Fit:
        first = self._first_step(start)
        covariance = newey_west(self.pricing_errors(first.point))
        root = optimal_root(covariance)
        found, slopes = self._search(
            lambda p: root @ self.pricing_errors(p).mean(axis=0), first.point
        )
        # The residuals are weighted already, so their covariance is the identity.
        identity = np.eye(len(root))
        second = self._estimates(found, standard_errors(slopes, identity, identity))
        test = j_test(self.pricing_errors(found.point).mean(axis=0), covariance, len(start))
        return Fit(first, second, test)

    def _first_step(self, start: Array) -> Estimates:
        history = self.market.history
        months = len(history.dates)
        if months < FEWEST_MONTHS:
            message = f"It has {months} complete months; a fit needs {FEWEST_MONTHS}."
            raise NoSolutionError("too-few-months", message)
        # Spreads share one scale, so that a tiny short-term spread cannot outweigh the rest.
        scales = np.full(history.observed.shape[1], max(history.cds.mean(), 1e-6))
        scales[-1] = history.equity_volatility.mean()
        scales = scales[self.moments]
        found, slopes = self._search(lambda p: (self.pricing_errors(p) / scales).ravel(), start)
        # Least squares is GMM on its own first-order conditions, one set for each month.
        scores = (slopes * found.residuals[:, None]).reshape(months, -1, len(start)).sum(axis=1)
        root = np.linalg.pinv(np.linalg.qr(slopes, mode="r")).T
        errors = standard_errors(slopes.T @ slopes / months, root, newey_west(scores))
        return self._estimates(found, errors)

    def _search(self, residuals: Callable[[Array], Array], start: Array) -> tuple[LocalFit, Array]:
        """The least-squares solution, and the Jacobian of the residuals there."""
        batch = one_by_one(residuals)
        found = least_squares(batch, start, self.box, tolerance=TOLERANCE, most_steps=MOST_STEPS)
        return found, jacobian(batch, found.point, found.residuals, self.box, central=True)

    def _estimates(self, found: LocalFit, errors: Array) -> Estimates:
        held = self.box.sides(found.point) != 0
        return Estimates(
            dict(zip(self.names, found.point.tolist(), strict=True)),
            dict(zip(self.names, np.where(held, np.nan, errors).tolist(), strict=True)),
            found.converged,
            self.prices(found.point),
        )

"""The optimal thresholds, by a safeguarded Newton's method and a scan for distant optima."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array

from ..firm import Firm, asset_multiples
from .claims import Claims, Valuation
from .conditions import Conditions, conditions
from .mesh import Mesh, Thresholds, build_mesh

TOLERANCE = 1e-6
"""Newton's last step in the log thresholds is below this; the mesh's error is a few times it."""
MOST_STEPS = 80
MOST_RESTARTS = 8
LONGEST_STEP = 1.0
SHRINK = 0.5
"""The factor on a trust radius after an overshoot, and the most that a step narrows a distance."""
GROW = 1.4
"""The factor on it otherwise. `SHRINK × GROW` is below one, so an oscillation dies out."""
SETTLED = 1e-2
"""Once steps are this short the mesh keeps its number of knots, so it cannot cause a cycle."""
COARSE = 0.3
NEAR = 3e-2
"""Until steps are this short, a mesh with the share `COARSE` of the knots gives the same ones."""
MOST_COARSE_STEPS = 7
NO_DEBT = np.log(1e5)
"""A target this high, leverage of about 0.001%, stands for issuing no debt in that state."""
WIDEST_GAP = 7.0
"""A gap this wide from the log target to the log issuance threshold stands for never issuing."""
SCAN_PARTS = 3
"""Points per mesh interval in the scan for distant optima."""
INDIFFERENCE = 1e-5
"""A distant improvement must be worth this share of the debt: well above the mesh's error."""
ROUNDING = 1e-11
"""It must also be worth this share of the assets, which matters where there is almost no debt."""
FIRST_GUESS_MONTHS = 120
"""The search starts from default where the assets are worth this many coupons."""


@dataclass(frozen=True)
class Solution:
    """A firm's claims under its optimal policy."""

    claims: Claims
    residual: float
    """How far the log thresholds are from meeting their conditions, by Newton's step."""
    steps: int
    single_threshold: bool = True
    """False if firms would also gain by issuing in some band below an issuance threshold."""

    @property
    def issues(self) -> NDArray[np.bool_]:
        """Whether firms issue debt in each state, rather than waiting for another."""
        return self.claims.thresholds.target < NO_DEBT - TOLERANCE

    @property
    def refinances(self) -> NDArray[np.bool_]:
        """Whether, in each state, a firm that has debt ever issues more."""
        _, target, issuance = self.claims.thresholds
        return self.issues & (issuance - target < WIDEST_GAP - TOLERANCE)


def solve_policies(
    firm: Firm, fineness: float = 1.0, *, coarse_first: bool = True, near: Thresholds | None = None
) -> Solution:
    """The thresholds that meet `conditions` in every state, from a cold start or from `near`.

    Newton's method finds a local solution. It starts again wherever a scan of firm value shows a
    higher peak, or an earlier point at which issuing pays. `fineness` multiplies the knots. With
    `coarse_first`, the early steps are taken on a mesh with fewer.
    """
    assets = asset_multiples(firm)
    _require_tax_advantage(firm)
    default = min(-0.5, np.log(FIRST_GUESS_MONTHS * firm.terms.payout / assets.mean()))
    gap = 1.0 if firm.terms.debt_issuance_cost else 0.0
    start, steps = np.repeat([default, default + 2.5, gap], len(assets)), 0
    if near is not None:
        start, coarse_first = np.concatenate((*near[:2], near.issuance - near.target)), False
    for restart in range(MOST_RESTARTS):
        solution = _newton(firm, assets, start, fineness, COARSE if coarse_first else 1.0)
        steps += solution.steps
        higher, sooner = _distant_improvements(solution.claims)
        if restart and higher is not None:
            _require_interior_target(firm, higher)
        better = sooner if higher is None else higher
        if better is None or np.abs(better - start).max() < SETTLED:
            break
        start = better
    solution = replace(solution, steps=steps, single_threshold=sooner is None)
    _require_equilibrium(solution, best=higher is None)
    return solution


def _newton(firm: Firm, assets: Array, unknowns: Array, fineness: float, share: float) -> Solution:
    """Newton's method, with a trust radius for each unknown that shrinks when it overshoots.

    The mesh has only a `share` of its knots until the steps are short, or are slow to become so.
    """
    radius, previous = np.full_like(unknowns, LONGEST_STEP), np.zeros_like(unknowns)
    frozen: Mesh | None = None
    steps = 0
    while True:
        default, target, gap = unknowns.reshape(3, -1)
        _require_bounded_debt(firm, target)
        thresholds = Thresholds(default, target, target + gap)
        mesh = build_mesh(thresholds, firm.volatility, share * fineness, like=frozen)
        valuation = Valuation(firm, assets, mesh)
        step, distance = _safe_step(unknowns, conditions(valuation), radius, firm)
        steps += 1
        if (distance < TOLERANCE and share == 1) or steps == MOST_STEPS:
            return Solution(valuation.claims, distance, steps)
        overshot = (step * previous < 0) & (np.abs(step) > SHRINK * np.abs(previous))
        radius = np.where(overshot, SHRINK * radius, np.minimum(GROW * radius, LONGEST_STEP))
        previous = step.clip(-radius, radius)
        unknowns = unknowns + previous
        frozen = mesh if distance < SETTLED and share == 1 else None
        if distance < NEAR or steps == MOST_COARSE_STEPS:
            share = 1.0


def _safe_step(
    unknowns: Array, found: Conditions, radius: Array, firm: Firm
) -> tuple[Array, float]:
    """A step within the radius and the bounds, and how far the conditions still are from holding.

    An unknown whose own condition is far off, or curves the wrong way, moves the whole radius
    towards its improvement. The others take Newton's step, given those moves.
    """
    residuals, jacobian = found
    default, target, gap = unknowns.reshape(3, -1)
    room = SHRINK * (target - default) / 2
    widest = WIDEST_GAP if firm.terms.debt_issuance_cost else 0.0
    low = np.maximum(-radius, np.concatenate((np.full_like(gap, -np.inf), -room, -SHRINK * gap)))
    # Nobody defaults while earnings cover the coupon.
    high = np.concatenate((np.minimum(room, -default), NO_DEBT - target, widest - gap))
    high = np.minimum(radius, high)

    stopped = (residuals > 0) & (high <= 0)
    unused = np.concatenate(
        (np.zeros(2 * len(gap), bool), stopped.reshape(3, -1)[1] | (not widest))
    )
    far = ~stopped & ~unused & (np.abs(residuals) >= -jacobian.diagonal() * LONGEST_STEP)
    near = ~stopped & ~unused & ~far
    step = np.where(unused | far & (residuals > 0), high, np.where(far, low, 0.0))
    pull = (residuals + jacobian @ step)[near]
    step[near] = np.linalg.solve(jacobian[near][:, near], -pull)
    return step.clip(low, high), LONGEST_STEP if far.any() else float(np.abs(step).max())


def _distant_improvements(claims: Claims) -> tuple[Array | None, Array | None]:
    """New starts, if the conditions hold only locally: at a higher peak of firm value, and at
    an earlier point where issuing pays."""
    points = claims.mesh.refined(SCAN_PARTS)
    design = claims.mesh.at(points)
    default, target, issuance = claims.thresholds
    best = (claims.mesh.at_targets @ claims.issue_gain)[points.state]
    margin = INDIFFERENCE * np.abs(design @ claims.debt) + ROUNDING * claims.assets[points.state]
    rise = np.where(points.x <= NO_DEBT, design @ claims.issue_gain - best - margin, 0.0)
    early = (design @ claims.gain < best - margin) & (points.x > target[points.state])
    early &= target[points.state] < NO_DEBT
    higher = sooner = None
    if rise.max() > 0:
        higher = np.array([default, target, issuance - target])
        x, state = points.x[rise.argmax()], points.state[rise.argmax()]
        higher[1:, state] = max(x, default[state] + SETTLED), min(higher[2, state], 1.0)
        higher = higher.ravel()
    if early.any():
        sooner = np.array([default, target, issuance - target])
        x, state = points.x[early.argmax()], points.state[early.argmax()]
        sooner[2, state] = x - target[state]
        sooner = sooner.ravel()
    return higher, sooner


def _require_tax_advantage(firm: Firm) -> None:
    saving, cost = firm.terms.tax_advantage / firm.terms.coupon, firm.terms.debt_issuance_cost
    if saving <= cost:
        message = (
            f"Firms issue no debt: its tax advantage, {saving:.1%} of the after-tax coupon, does "
            f"not exceed the {cost:.1%} cost of an issue. There is no leverage or credit to price."
        )
        raise NoSolutionError("no-debt", message)


def _require_bounded_debt(firm: Firm, target: Array) -> None:
    if target.min() < -NO_DEBT:
        message = (
            "Firms borrow without limit: shareholders can fund a unit of coupon for "
            f"{firm.terms.injection:.3f} after tax, and bondholders keep {firm.terms.coupon:.3f} "
            "of it. Raise the interest tax or the cost of issuing equity."
        )
        raise NoSolutionError("unbounded-debt", message)


def _require_interior_target(firm: Firm, unknowns: Array) -> None:
    default, target, _ = unknowns.reshape(3, -1)
    if (target - default).min() < 2 * SETTLED:
        message = (
            f"In the {firm.states[(target - default).argmin()]} state, firm value is highest on "
            "the brink of default: the tax saved on coupons far above earnings outweighs the cost "
            "of bankruptcy, so there is no target leverage."
        )
        raise NoSolutionError("brink-of-default", message)


def _require_equilibrium(solution: Solution, best: bool) -> None:
    if solution.residual >= TOLERANCE or not best:
        message = (
            "No thresholds were found that firms would keep to: under each policy tried, "
            "shareholders gain by moving a threshold once debt is priced for it."
        )
        raise NoSolutionError("no-equilibrium", message)
    if not solution.issues.any():
        message = (
            "Firms issue no debt: at any leverage, expected bankruptcy and issuance costs "
            "outweigh the tax advantage. There is no leverage or credit to price."
        )
        raise NoSolutionError("no-debt", message)

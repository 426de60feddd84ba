"""When to file: the boundaries that shareholders choose, and those that are best for the firm.

Both objectives add the two states' values at the plain firm's optimal coupons. They have several
peaks, so each pair of smooth spans is scanned, and its best points are then polished.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, product

import numpy as np
from scipy.optimize import minimize

from ...errors import NoSolutionError
from ...numerics.arrays import Array
from ..twostate.parameters import STATES
from ..twostate.passage import OWN
from .choices import Choices
from .filing import Proceeding
from .policy import Policy

PEAKS = 2
"""Polished in each pair of spans."""
OBJECTIVE_TOLERANCE = 1e-13
"""The objective is of order one, so this places a smooth peak to about seven digits."""
MOST_STEPS = 60
SOLVENCY_TOLERANCE = 1e-8
"""How far below zero `solvency` may end, when the polish follows that constraint."""
AT_LIMIT = 1e-6
"""A log boundary this close to the coverage at issue is an immediate filing."""
DISTANCES = np.geomspace(1e-3, 6, 20)
"""Log coverages above the boundary at which to look for negative equity."""
ZOOM = np.linspace(-1, 1, 15) * np.log(DISTANCES[1] / DISTANCES[0])
"""A closer look between the neighbours of the worst of them."""
GLANCE = np.array([[1.01], [1.2]])
"""Coverages over the boundary at which most insolvent policies show, for a fraction of the work."""


def voluntary(plain: Policy, cases: Sequence[Proceeding], floor: bool) -> Policy:
    """The filing policy that maximises equity, within the creditors' floor if there is one."""
    return _Search(plain, cases, floor=floor, whole_firm=False).best()


def first_best(plain: Policy, cases: Sequence[Proceeding]) -> Policy:
    """The filing policy that maximises firm value, among those that keep equity non-negative."""
    return _Search(plain, cases, floor=False, whole_firm=True).best()


def solvency(policy: Policy) -> Array:
    """In each state, a smooth measure that is negative if equity is anywhere negative.

    It is the least ratio of equity to the assets in excess of the boundary. Where equity starts
    from zero that includes its slope there, so that smooth pasting is a root of this measure.
    """
    boundary, multiple = policy.boundary, policy.firm.multiple

    def ratios(distances: Array) -> Array:
        x = boundary * np.exp(distances)  # (point, state)
        equity = policy.equity(x).value.reshape(-1, 2, 2)[:, *OWN]
        return equity / (multiple * (x - boundary))

    worst = DISTANCES[ratios(DISTANCES[:, None]).argmin(axis=0)]
    least = ratios(worst * np.exp(ZOOM[:, None])).min(axis=0)
    slope = policy.equity(boundary).slope[OWN] / multiple
    return np.where(policy.at_boundary("depth") > 0, least, np.minimum(least, slope))


class _Search:
    """A search over pairs of shifts, one for each state."""

    def __init__(
        self, plain: Policy, cases: Sequence[Proceeding], *, floor: bool, whole_firm: bool
    ) -> None:
        self.plain, self.whole_firm = plain, whole_firm
        self.coupon, assets = plain.optimum.coupon, plain.at_boundary("assets")
        self.highest = -np.log(self.coupon * plain.boundary)
        self.choices = [Choices(cases[i], assets[i], self.highest[i], floor) for i in range(2)]
        self.filings = [cache(each.filing) for each in self.choices]
        self.scale = self.coupon @ plain.stop_prices(plain.optimum) @ assets
        firm = plain.firm
        self.perpetuity = (firm.tax - (not whole_firm)) / firm.economy.perpetuity_yield

    def best(self) -> Policy:
        pairs = product(*(each.spans() for each in self.choices))
        found = [
            self._polish(start, spans)
            for spans in pairs
            for start in islice(self._peaks(spans), PEAKS)
        ]
        if not found:
            message = (
                "No filing boundaries meet the creditors' floor or keep equity from being negative."
            )
            raise NoSolutionError("no-filing-boundary", message)
        shifts = max(found, key=self._objective)
        for state, at_once in zip(STATES, shifts > self.highest - AT_LIMIT, strict=True):
            if at_once:
                who = "The first-best firm" if self.whole_firm else "Shareholders"
                message = (
                    f"{who} would file as soon as the debt was issued in a {state}. Shorten the "
                    "grace period, or raise the distress cost or the debt service."
                )
                raise NoSolutionError("files-at-issue", message)
        return self._policy(shifts)

    def _policy(self, shifts: Array) -> Policy:
        filings = (self.filings[0](shifts[0]), self.filings[1](shifts[1]))
        return Policy(self.plain.firm, self.plain.boundary * np.exp(shifts), filings)

    def _objective(self, shifts: Array) -> float:
        """Only the terms of (1.10) or (1.12) that depend on the boundaries, to keep its digits."""
        policy = self._policy(shifts)
        gains = [f.equity + self.whole_firm * f.debt - f.assets for f in policy.filings]
        prices = policy.stop_prices(self.plain.optimum)
        return float(self.coupon @ prices @ (gains - self.perpetuity) / self.scale)

    def _feasible(self, shifts: Array) -> bool:
        if not self.whole_firm:
            return True
        policy = self._policy(shifts)
        if policy.equity(GLANCE * policy.boundary).value.min() < -SOLVENCY_TOLERANCE:
            return False
        return bool(solvency(policy).min() > -SOLVENCY_TOLERANCE)

    def _peaks(self, spans: Sequence[Array]) -> Iterator[Array]:
        """The scan's feasible points, best first, but for those downhill from an earlier one."""
        grid = np.stack(np.meshgrid(*spans, indexing="ij"), axis=-1)
        values = np.array([[self._objective(shifts) for shifts in row] for row in grid])
        downhill = np.zeros(values.shape, dtype=bool)
        for index in np.argsort(-values, axis=None).tolist():
            i, j = divmod(index, len(spans[1]))
            if not downhill[i, j]:
                if not self._feasible(grid[i, j]):
                    continue
                yield grid[i, j]
            downhill[max(i - 1, 0) : i + 2, max(j - 1, 0) : j + 2] = True

    def _polish(self, start: Array, spans: Sequence[Array]) -> Array:
        low, high = np.array([span[[0, -1]] for span in spans]).T
        solvent = {"type": "ineq", "fun": lambda s: solvency(self._policy(np.clip(s, low, high)))}
        found = minimize(
            lambda shifts: -self._objective(np.clip(shifts, low, high)),
            start,
            method="SLSQP",
            jac="3-point",
            bounds=list(zip(low, high, strict=True)),
            constraints=[solvent] if self.whole_firm else [],
            options={"ftol": OBJECTIVE_TOLERANCE, "maxiter": MOST_STEPS},
        )
        end = np.clip(found.x, low, high)
        return max(filter(self._feasible, (start, end)), key=self._objective)

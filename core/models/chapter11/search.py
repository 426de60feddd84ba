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

from crisislab.core.errors import NoSolutionError
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.numerics.arrays import Array

from .choices import Choices
from .filing import Proceeding
from .policy import Policy
from .solvency import is_solvent, solvency

PEAKS = 2
"""Polished in each pair of spans."""
NEARBY = 0.1
"""Spans this near the best shifts are tried from there too: a feasible sliver can elude a scan."""
OBJECTIVE_TOLERANCE = 1e-12
"""The objective is of order one, so this places a smooth peak to about six digits."""
MOST_STEPS = 40
RETREATS = (0.0, *np.geomspace(1e-7, 1, 15))
"""Shares of the way back to its start, for a polish that ends just outside the constraint."""
AT_LIMIT = 1e-6
"""A log boundary this close to the coverage at issue is an immediate filing."""


def voluntary(plain: Policy, cases: Sequence[Proceeding], floor: bool) -> Policy:
    """The filing policy that maximises equity, within the creditors' floor if there is one."""
    return _Search(plain, cases, floor=floor, whole_firm=False).best()


def first_best(plain: Policy, cases: Sequence[Proceeding]) -> Policy:
    """The filing policy that maximises firm value, among those that keep equity non-negative."""
    return _Search(plain, cases, floor=False, whole_firm=True).best()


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
        coupons = plain.firm.tax if whole_firm else plain.firm.tax - 1
        self.perpetuity = coupons / plain.firm.economy.perpetuity_yield

    def best(self) -> Policy:
        pairs = list(product(*(each.spans() for each in self.choices)))
        found = [
            self._polish(start, spans)
            for spans in pairs
            for start in islice(self._peaks(spans), PEAKS)
        ]
        if not found:
            rule = "keep equity from being negative" if self.whole_firm else "meet the floor"
            raise NoSolutionError("no-filing-boundary", f"No filing boundaries {rule}.")
        leader = max(found, key=self._merit)
        for spans in pairs:
            start = np.clip(leader, *_limits(spans))
            if 0 < np.abs(start - leader).max() < NEARBY:
                found.append(self._polish(start, spans))
        shifts = max(filter(self._feasible, found), key=self._merit)
        self._require_a_life(shifts)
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

    def _merit(self, shifts: Array) -> float:
        """The objective, with ties going to the boundaries nearest the plain firm's."""
        return self._objective(shifts) - OBJECTIVE_TOLERANCE * float(shifts @ shifts)

    def _feasible(self, shifts: Array) -> bool:
        return not self.whole_firm or is_solvent(self._policy(shifts))

    def _peaks(self, spans: Sequence[Array]) -> Iterator[Array]:
        """The scan's feasible points, best first, but for those downhill from an earlier one."""
        grid = np.stack(np.meshgrid(*spans, indexing="ij"), axis=-1)
        values = np.array([[self._merit(shifts) for shifts in row] for row in grid])
        downhill = np.zeros(values.shape, dtype=bool)
        for index in np.argsort(-values, axis=None).tolist():
            i, j = divmod(index, len(spans[1]))
            if not downhill[i, j]:
                if not self._feasible(grid[i, j]):
                    continue
                yield grid[i, j]
            downhill[max(i - 1, 0) : i + 2, max(j - 1, 0) : j + 2] = True

    def _polish(self, start: Array, spans: Sequence[Array]) -> Array:
        """The peak near `start`; or `start` itself, if nothing feasible comes of the search."""
        low, high = _limits(spans)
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
        end = next(filter(self._feasible, (end + t * (start - end) for t in RETREATS)), start)
        return max(filter(self._feasible, (start, end)), key=self._merit, default=start)

    def _require_a_life(self, shifts: Array) -> None:
        for state, at_once in zip(STATES, shifts > self.highest - AT_LIMIT, strict=True):
            if at_once:
                who = "The first-best firm" if self.whole_firm else "Shareholders"
                message = (
                    f"{who} would file as soon as the debt was issued in a {state}. Shorten the "
                    "grace period, or raise the distress cost or the debt service."
                )
                raise NoSolutionError("files-at-issue", message)


def _limits(spans: Sequence[Array]) -> tuple[Array, Array]:
    return np.array([span[0] for span in spans]), np.array([span[-1] for span in spans])

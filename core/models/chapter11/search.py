"""The optimal filing boundaries, for shareholders and for the firm as a whole.

Each objective is the sum of the two states' values at the plain firm's optimal coupons. It has
several local maxima, so each pair of smooth spans (see `choices.py`) is scanned, and the best
points are then refined by SLSQP.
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

from .choices import BoundaryChoices
from .filing import Proceeding
from .policy import Policy
from .solvency import is_solvent, solvency

PEAKS = 2
"""This many local maxima of the scan are refined in each pair of spans."""
NEARBY = 0.1
"""Spans this close to the best point are searched from it, as a scan can miss narrow regions."""
OBJECTIVE_TOLERANCE = 1e-12
"""The objective is of order one, so this locates a smooth maximum to about six digits."""
MAX_ITERATIONS = 40
RETREATS = (0.0, *np.geomspace(1e-7, 1, 15))
"""A refinement that ends just outside the constraint retreats toward its start by these shares."""
AT_LIMIT = 1e-6
"""A log boundary this close to the log coverage at issue means an immediate filing."""


def voluntary(plain: Policy, cases: Sequence[Proceeding], floor: bool) -> Policy:
    """The policy that maximises equity, S_1 + S_2, subject to D_B ≥ αV_B if `floor` is set."""
    return _Search(plain, cases, floor=floor, whole_firm=False).best()


def first_best(plain: Policy, cases: Sequence[Proceeding]) -> Policy:
    """The policy that maximises firm value, v_1 + v_2, subject to equity never being negative."""
    return _Search(plain, cases, floor=False, whole_firm=True).best()


class _Search:
    """A search over pairs of shifts, ln(V_B / the plain firm's V_B), one for each state."""

    def __init__(
        self, plain: Policy, cases: Sequence[Proceeding], *, floor: bool, whole_firm: bool
    ) -> None:
        self.plain, self.whole_firm = plain, whole_firm
        self.coupon, assets = plain.optimum.coupon, plain.at_boundary("assets")
        self.highest = -np.log(self.coupon * plain.boundary)
        self.choices = [
            BoundaryChoices(cases[i], assets[i], self.highest[i], floor) for i in range(2)
        ]
        self.filings = [cache(each.filing) for each in self.choices]
        self.scale = self.coupon @ plain.default_prices(plain.optimum) @ assets
        coupons = plain.firm.tax if whole_firm else plain.firm.tax - 1
        self.perpetuity = coupons / plain.firm.economy.perpetuity_yield

    def best(self) -> Policy:
        pairs = list(product(*(each.spans() for each in self.choices)))
        found = [
            self._refine(start, spans)
            for spans in pairs
            for start in islice(self._peaks(spans), PEAKS)
        ]
        if not found:
            rule = "keep equity non-negative" if self.whole_firm else "meet the creditors' floor"
            raise NoSolutionError("no-filing-boundary", f"No filing boundaries {rule}.")
        leader = max(found, key=self._merit)
        for spans in pairs:
            start = np.clip(leader, *_limits(spans))
            if 0 < np.abs(start - leader).max() < NEARBY:
                found.append(self._refine(start, spans))
        shifts = max(filter(self._feasible, found), key=self._merit)
        self._refuse_filing_at_issue(shifts)
        return self._policy(shifts)

    def _policy(self, shifts: Array) -> Policy:
        filings = (self.filings[0](shifts[0]), self.filings[1](shifts[1]))
        return Policy(self.plain.firm, self.plain.boundary * np.exp(shifts), filings)

    def _objective(self, shifts: Array) -> float:
        """The part of equity or firm value that depends on the boundaries, scaled to order one.

            equity:      Σ_i c_i Σ_j q_ij [S_B,j − V_B,j + (1 − η)/r_C,j]
            firm value:  Σ_i c_i Σ_j q_ij [S_B,j + D_B,j − V_B,j − η/r_C,j]

        These are the default terms of equations (1.10) and (1.12) of the paper. The other terms are
        constant, and would only add rounding error.
        """
        policy = self._policy(shifts)
        gains = [f.equity + self.whole_firm * f.debt - f.assets for f in policy.filings]
        prices = policy.default_prices(self.plain.optimum)
        return float(self.coupon @ prices @ (gains - self.perpetuity) / self.scale)

    def _merit(self, shifts: Array) -> float:
        """The objective, with ties going to the boundaries nearest the plain firm's."""
        return self._objective(shifts) - OBJECTIVE_TOLERANCE * float(shifts @ shifts)

    def _feasible(self, shifts: Array) -> bool:
        return not self.whole_firm or is_solvent(self._policy(shifts))

    def _peaks(self, spans: Sequence[Array]) -> Iterator[Array]:
        """The scan's feasible local maxima, best first."""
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

    def _refine(self, start: Array, spans: Sequence[Array]) -> Array:
        """The local maximum near `start`, or `start` itself if no better point is feasible."""
        low, high = _limits(spans)
        solvent = {"type": "ineq", "fun": lambda s: solvency(self._policy(np.clip(s, low, high)))}
        found = minimize(
            lambda shifts: -self._objective(np.clip(shifts, low, high)),
            start,
            method="SLSQP",
            jac="3-point",
            bounds=list(zip(low, high, strict=True)),
            constraints=[solvent] if self.whole_firm else [],
            options={"ftol": OBJECTIVE_TOLERANCE, "maxiter": MAX_ITERATIONS},
        )
        end = np.clip(found.x, low, high)
        end = next(filter(self._feasible, (end + t * (start - end) for t in RETREATS)), start)
        return max(filter(self._feasible, (start, end)), key=self._merit, default=start)

    def _refuse_filing_at_issue(self, shifts: Array) -> None:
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

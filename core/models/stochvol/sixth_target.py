"""The search for the mean reversion κ that also gives a rating's equity volatility.

Often none does. The result is then the firm that meets five targets and comes nearest to the
sixth or, where no κ lets the spread be met, the one that comes nearest to that.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from crisislab.core.errors import NoSolutionError

from .calibration import MATCH_TOLERANCE, Calibrator
from .firm import Firm
from .grid import DRAFT

MEAN_REVERSIONS = (0.1, 20.0)
"""The search for κ covers this range: half-lives from seven years to two weeks."""
SCAN_POINTS = 7
DRAFT_TOLERANCE = 3e-4
"""The five-target search at each trial κ has this tolerance. The best is solved again in full."""
ROOT_TOLERANCE = 1e-3
"""A root is found to this tolerance in ln κ. Equity volatility moves by under a fifth of that."""
NEAREST_TOLERANCE = 0.03
"""Where there is no root, the nearest fit is found to this tolerance in ln κ."""
SPREAD_PRIORITY = 100.0
"""A relative error in the spread counts this many times as much as one in equity volatility."""
NO_VALUE = 1e3
"""This stands for the error of a trial that has no solution, or whose equity is worthless."""


class _Trial(NamedTuple):
    firm: Firm | None
    gap: float
    """Equity volatility over its target, less one."""
    loss: float


def meet_six_targets(calibrator: Calibrator) -> Firm:
    """The firm that comes nearest to all six targets."""
    if math.isnan(calibrator.rating.equity_volatility):
        raise NoSolutionError("no-target", "It has no target for the volatility of equity.")
    search = _Search(replace(calibrator, size=DRAFT, tolerance=DRAFT_TOLERANCE))
    best = search.trial(search.best()).firm
    if best is None:
        raise search.refusals[0]
    return calibrator.nearest_five(best, best.risk_neutral.mean_reversion)


class _Search:
    """The search over x = ln κ: a scan, then a root search or, failing that, a minimisation."""

    def __init__(self, draft: Calibrator) -> None:
        self.draft = draft
        self.trials: dict[float, _Trial] = {}
        self.refusals: list[NoSolutionError] = []

    def best(self) -> float:
        low, high = np.log(MEAN_REVERSIONS)
        scan = np.linspace(high, low, SCAN_POINTS).tolist()
        for higher, lower in pairwise(scan):
            if self.trial(higher).gap * self.trial(lower).gap <= 0:
                root = brentq(lambda x: self.trial(x).gap, lower, higher, xtol=ROOT_TOLERANCE)
                if self._loss(root) <= MATCH_TOLERANCE:
                    return float(root)
        index = scan.index(min(scan, key=self._loss))
        bounds = scan[min(index + 1, len(scan) - 1)], scan[max(index - 1, 0)]
        minimize_scalar(self._loss, bounds=bounds, options={"xatol": NEAREST_TOLERANCE})
        return min(self.trials, key=self._loss)

    def trial(self, x: float) -> _Trial:
        if x not in self.trials:
            try:
                self.trials[x] = self._solve(x)
            except NoSolutionError as error:
                self.refusals.append(error)
                self.trials[x] = _Trial(None, NO_VALUE, SPREAD_PRIORITY * NO_VALUE)
        return self.trials[x]

    def _loss(self, x: float) -> float:
        return self.trial(x).loss

    def _solve(self, x: float) -> _Trial:
        """Five targets at this κ, starting from the nearest firm found so far."""
        draft, reversion = self.draft, math.exp(x)
        solved = {y: trial.firm for y, trial in self.trials.items() if trial.firm}
        start, share = draft.guess(), 0.5
        if solved:
            start = solved[min(solved, key=lambda y: abs(y - x))]
            share = start.risk_neutral.mean_reversion / start.mean_reversion
        firm = draft.nearest_five(replace(start, mean_reversion=reversion), share * reversion)
        ratio = draft.equity_volatility(firm) / draft.rating.equity_volatility
        gap = NO_VALUE if math.isnan(ratio) else ratio - 1
        miss = 0.0 if draft.meets_spread(firm) else abs(draft.spread_gap(firm))
        return _Trial(firm, gap, abs(gap) + SPREAD_PRIORITY * miss)

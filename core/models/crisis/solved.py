"""The solved crisis model as an object, for users' own calculations. It is public."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from crisislab.core.engine.job import Job
from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.threads import serial_blas

from . import pipeline
from .economy import MONTHS
from .portfolio.coverage import usual_issue_state
from .portfolio.positions import Positions
from .pricing.credit import LONGEST_MATURITY, Measure
from .pricing.options import MONEYNESS

_MEASURES: dict[str, Measure] = {"p": "actual", "q": "risk_neutral"}


class SolvedModel:
    """Prices for a firm with given coverage (earnings over coupon) in a given state.

    `coverage` and `state` are numbers and names, or arrays of them that broadcast; a state may also
    be its position. Values are per unit of monthly coupon, and rates are in percent, as in tables.
    `issued_in` is the state of the firm's latest issue of debt: by default, the best one in which
    firms issue. A firm at or below its default threshold defaults at once, and has no rates. One at
    or above its issuance threshold issues at once, and has the rates of a firm at its target.
    """

    def __init__(self, job: Job) -> None:
        with serial_blas():
            solution = job.once(pipeline.solution)
            self._credit = job.once(pipeline.prices).credit
        self._claims, self._issued = solution.claims, usual_issue_state(solution)
        self._issues, self._title = solution.issues, job.scenario.title
        self.states: tuple[str, ...] = solution.claims.firm.states
        self.moneyness: Array = np.array(MONEYNESS, dtype=float)
        """The strikes of `implied_volatility`, in standard deviations from the share price."""

    def __repr__(self) -> str:
        return f"Solved crisis model: {self._title}\n{self.thresholds.round(4)}"

    @property
    def thresholds(self) -> pd.DataFrame:
        """By state, the coverage at which firms `default`, their `target`, and that at which they
        issue debt, `issuance`. The last two are blank where firms issue none."""
        levels = np.exp(self._claims.thresholds)
        levels[1:, ~self._issues] = np.nan
        return pd.DataFrame(levels.T, list(self.states), ["default", "target", "issuance"])

    def equity(self, coverage: ArrayLike, state: ArrayLike) -> Array:
        """The shares' value after this month's dividend, with any special one that is due."""
        return self._each(Positions.wealth, coverage, state)

    def debt(self, coverage: ArrayLike, state: ArrayLike) -> Array:
        """The debt's market value: in default its recovery, and at an issue that of new debt."""
        return self._each(Positions.debt, coverage, state)

    def leverage(self, coverage: ArrayLike, state: ArrayLike, issued_in: str = "") -> Array:
        """Book debt over book debt plus market equity."""
        return 100 * self._each(Positions.leverage, coverage, state, issued_in)

    def cds(
        self, coverage: ArrayLike, state: ArrayLike, years: float = 5, issued_in: str = ""
    ) -> Array:
        """The annual CDS rate, at a maturity of a whole number of months up to ten years."""
        months = _months(years)
        return 100 * self._each(lambda firms: firms.cds(months)[:, 0], coverage, state, issued_in)

    def default_probability(
        self, coverage: ArrayLike, state: ArrayLike, years: float = 5, measure: str = "p"
    ) -> Array:
        """Within so many years, under the actual measure `p` or the risk-neutral one, `q`."""
        if (chosen := _MEASURES.get(measure.lower())) is None:
            raise InputError(Problem(f"There is no measure {measure!r}.", fix='Give "p" or "q".'))
        months = _months(years)
        chances = self._each(lambda f: f.default_probability(chosen, months)[:, 0], coverage, state)
        return 100 * chances

    def implied_volatility(self, coverage: ArrayLike, state: ArrayLike) -> Array:
        """Of one-month options on the shares, annualised. A last axis runs over `moneyness`."""
        return 100 * self._each(Positions.smile, coverage, state, tail=self.moneyness.shape)

    def _each(
        self,
        figure: Callable[[Positions], Array],
        coverage: ArrayLike,
        state: ArrayLike,
        issued_in: str = "",
        tail: tuple[int, ...] = (),
    ) -> Array:
        places = np.vectorize(self._position, otypes=[int])(np.asarray(state, dtype=object))
        kappa, places = np.broadcast_arrays(np.asarray(coverage, dtype=float), places)
        if (kappa <= 0).any() or np.isinf(kappa).any():
            raise InputError("Coverage must be a finite number above zero.")
        issued = self._position(issued_in) if issued_in != "" else self._issued
        found = np.full((*kappa.shape, *tail), np.nan)
        with serial_blas():
            for place in range(len(self.states)):
                if (chosen := (places == place) & ~np.isnan(kappa)).any():
                    x = np.log(kappa[chosen])
                    found[chosen] = figure(Positions.at(self._credit, place, x, issued))
        return found[()]

    def _position(self, state: object) -> int:
        if isinstance(state, int | np.integer) and 0 <= state < len(self.states):
            return int(state)
        if state not in self.states:
            fix = suggest(str(state), self.states)
            raise InputError(Problem(f"There is no state {state!r}.", fix=fix))
        return self.states.index(str(state))


def _months(years: float) -> list[int]:
    months = MONTHS * years
    if not 1 - 1e-6 <= months <= LONGEST_MATURITY or abs(months - round(months)) > 1e-6:
        raise InputError("The maturity must be a whole number of months, up to ten years.")
    return [round(months)]

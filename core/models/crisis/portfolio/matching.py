"""Finding the firm of the model that has a real firm's leverage, CDS rate and equity volatility.

The first of those that is known sets its coverage. A second sets its own risk, and a third its
cyclicality (see `kinds`). Each trial of a kind is a solution of the model, so the search begins at
the nearest firm already matched, with that firm's slopes. Where that fails, a slower search
brackets each unknown in turn, and so also learns what range is possible.
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array

from ..capital_structure.mesh import Thresholds
from ..capital_structure.policies import Solution, solve_policies
from ..pricing.credit import BENCHMARK_MATURITY, Credit
from .coverage import coverage_at, coverage_at_rate, falling_rates, leverage_range
from .kinds import MOST_CYCLICALITY, MOST_OWN_RISK, Kind, least_own_risk
from .positions import Positions

TOLERANCE = 5e-5
"""On the logs of the matched figures: 0.005 bp in 100, and five times the solver's error."""
SCALES = np.array([0.03, 0.5])
"""The longest steps in own risk and cyclicality."""
DIFFERENCE = 0.01
"""The step of a finite difference, as a share of those."""
MOST_STEPS = 14
MOST_HALVINGS = 3
REMEMBERED = 200
"""Matched firms that later searches may start from. A limit keeps the work linear in the firms."""
TRIED = 3
"""Of the nearest of those, this many are priced at the new firm's leverage."""
SCAN = 7
"""Values of an unknown that the slower search tries before it narrows down."""


class Quote(NamedTuple):
    """What is known of a firm, as fractions; NaN for what is not."""

    leverage: float
    cds: float
    """The five-year rate, less any part that is not credit risk."""
    volatility: float

    @property
    def known(self) -> tuple[str, ...]:
        return tuple(
            name for name, value in zip(self._fields, self, strict=True) if not np.isnan(value)
        )


class Match(NamedTuple):
    kind: Kind
    thresholds: Thresholds
    x: float
    book_debt: float


class NoMatchError(NoSolutionError):
    """No firm of the model has these figures. The message says what is possible."""

    def __init__(self, message: str) -> None:
        super().__init__("no-such-firm", message)

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return type(self), (self.message,)


class _Trial(NamedTuple):
    kind: Kind
    credit: Credit
    x: float
    gaps: Array
    """The logs of the model's figures over the quoted ones, after the first."""

    @property
    def error(self) -> float:
        return float(np.abs(self.gaps).max(initial=0))


@dataclass(frozen=True)
class Matcher:
    """Matches firms in one economy and state, whose debt was last issued in the state `issued`."""

    solution: Solution
    credit: Credit
    state: int
    issued: int
    spread: float = 0.0
    """The part of a quoted rate that is not credit risk, for messages."""
    _earlier: dict[tuple[str, ...], deque[tuple[Array, _Trial, Array | None]]] = field(
        default_factory=dict
    )
    """The logs of earlier quotes, with their firms and slopes, by the figures that they had."""

    def plain(self, quotes: list[Quote]) -> list[Match | NoMatchError]:
        """Firms with one figure each, all of the model's own kind."""
        claims, (leverage, cds, _) = self.solution.claims, np.reshape(quotes, (-1, 3)).T
        x, valid = np.full(len(quotes), np.nan), (leverage > 0) & (leverage < 1)
        x[valid] = coverage_at(claims, leverage[valid], self.state, self.issued)
        if (cds > 0).any():
            x[cds > 0] = coverage_at_rate(self.credit, cds[cds > 0], self.state, self.issued)
        book = float(claims.book_debt[self.issued])
        return [
            self._out_of_range(quote)
            if np.isnan(each)
            else Match(Kind(), claims.thresholds, each, book)
            for quote, each in zip(quotes, x.tolist(), strict=True)
        ]

    def match(self, quote: Quote) -> Match:
        """Raises `NoMatchError` if there is no such firm."""
        if len(quote.known) < 2:
            (found,) = self.plain([quote])
            if isinstance(found, NoMatchError):
                raise found
            return found
        if np.nanmin(quote) <= 0 or quote.leverage >= 1:
            raise self._out_of_range(quote)
        earlier = self._earlier.setdefault(quote.known, deque(maxlen=REMEMBERED))
        trial, slopes = self._start(quote, earlier)
        if trial:
            trial, slopes = self._descend(quote, trial, slopes)
        if not trial or trial.error > TOLERANCE:
            trial, slopes = self._bracket(quote), None
        earlier.append((np.log([getattr(quote, name) for name in quote.known]), trial, slopes))
        claims = trial.credit.claims
        return Match(trial.kind, claims.thresholds, trial.x, float(claims.book_debt[self.issued]))

    def _out_of_range(self, quote: Quote) -> NoMatchError:
        claims, state = self.solution.claims, self.solution.claims.firm.states[self.state]
        if np.isnan(quote.leverage) and np.isnan(quote.cds):
            return NoMatchError("It needs leverage or a five-year CDS rate.")
        if quote.volatility <= 0:
            return NoMatchError("Equity volatility must be above zero.")
        if np.isnan(quote.leverage) or (0 < quote.leverage < 1 and quote.cds <= 0):
            rates = falling_rates(self.credit, self.state, self.issued)[1]
            given, low, high = 1e4 * (np.array([quote.cds, rates[-1], rates[0]]) + self.spread)
            return NoMatchError(
                f"No firm has a five-year CDS rate of {given:,.1f} bp in the {state} state: "
                f"the model's own kind of firm pays from {low:,.1f} to {high:,.0f} bp."
            )
        low, high = leverage_range(claims, self.state, self.issued)
        return NoMatchError(
            f"No firm has leverage of {quote.leverage:.1%} in the {state} state: below {low:.1%} "
            f"it issues debt, and above {high:.2%} it defaults."
        )

    def _solve(self, kind: Kind, near: Credit | None) -> Credit | None:
        base = self.solution.claims.firm
        for start in (near.claims.thresholds, None) if near else (None,):
            with suppress(NoSolutionError):
                found = solve_policies(kind.of(base), near=start)
                if not found.issues[self.issued]:
                    return None
                return Credit(
                    found.claims,
                    found.claims.firm,
                    self.credit.flat_loss,
                    horizon=BENCHMARK_MATURITY,
                )
        return None

    def _price(self, quote: Quote, kind: Kind, credit: Credit | None) -> _Trial | None:
        """The firm of this kind with the first known figure, if there is one."""
        if credit is None:
            return None
        first, *others = quote.known
        if first == "leverage":
            x = coverage_at(credit.claims, np.array([quote.leverage]), self.state, self.issued)
        else:
            x = coverage_at_rate(credit, np.array([quote.cds]), self.state, self.issued)
        if np.isnan(x[0]):
            return None
        firm = Positions.at(credit, self.state, x, self.issued)
        figures = [
            firm.cds([BENCHMARK_MATURITY])[0, 0] if n == "cds" else firm.volatility()[0]
            for n in others
        ]
        ratios = np.divide(figures, [getattr(quote, name) for name in others])
        return _Trial(kind, credit, float(x[0]), np.log(ratios.clip(1e-12)))

    def _try(self, quote: Quote, unknowns: Array, near: Credit | None) -> _Trial | None:
        cyclicality = float(np.clip(unknowns[1], 0, MOST_CYCLICALITY)) if len(unknowns) > 1 else 1.0
        least = least_own_risk(self.solution.claims.firm, cyclicality)
        kind = Kind(float(np.clip(unknowns[0], least, MOST_OWN_RISK)), cyclicality)
        return self._price(quote, kind, self._solve(kind, near))

    def _start(
        self, quote: Quote, earlier: deque[tuple[Array, _Trial, Array | None]]
    ) -> tuple[_Trial | None, Array | None]:
        logs = np.log([getattr(quote, name) for name in quote.known])
        nearest = sorted(earlier, key=lambda each: float(np.sum((each[0] - logs) ** 2)))[:TRIED]
        starts = [
            (self._price(quote, each.kind, each.credit), slopes) for _, each, slopes in nearest
        ]
        if not any(trial for trial, _ in starts):
            return self._price(quote, Kind(), self.credit), None
        return min(starts, key=lambda start: start[0].error if start[0] else np.inf)

    def _slopes(self, quote: Quote, trial: _Trial) -> Array | None:
        count, columns = len(trial.gaps), []
        here, most = np.array(trial.kind)[:count], [MOST_OWN_RISK, MOST_CYCLICALITY][:count]
        for up in DIFFERENCE * np.diag(SCALES)[:count, :count]:
            step = -up if (here + up > most).any() else up
            beside = self._try(quote, here + step, trial.credit)
            if beside is None:
                return None
            columns.append((beside.gaps - trial.gaps) / step.sum())
        return np.column_stack(columns)

    def _descend(
        self, quote: Quote, trial: _Trial, slopes: Array | None
    ) -> tuple[_Trial, Array | None]:
        """Broyden's method. If a step fails, slopes are measured afresh, and then it is cut."""
        count, fresh = len(trial.gaps), False
        for _ in range(MOST_STEPS):
            if trial.error <= TOLERANCE:
                break
            if slopes is None:
                slopes, fresh = self._slopes(quote, trial), True
            if slopes is None:
                break
            here, step = np.array(trial.kind)[:count], -np.linalg.lstsq(slopes, trial.gaps)[0]
            step /= max(1.0, np.abs(step / SCALES[:count]).max())
            for _ in range(1 + fresh * MOST_HALVINGS):
                moved = self._try(quote, here + step, trial.credit)
                better = moved and moved.gaps @ moved.gaps < 0.98 * trial.gaps @ trial.gaps
                if better:
                    break
                step /= 2
            if moved is None or not better:
                if fresh:
                    break
                slopes = None
                continue
            step = np.array(moved.kind)[:count] - here
            weights = step / SCALES[:count] ** 2
            slopes = slopes + np.outer(
                moved.gaps - trial.gaps - slopes @ step, weights / (weights @ step)
            )
            trial, fresh = moved, False
        return trial, slopes

    def _bracket(self, quote: Quote) -> _Trial:
        """Own risk is set by the last figure, and cyclicality, with three, by the CDS rate."""
        firm, last = self.solution.claims.firm, quote.known[-1]

        def with_cyclicality(b: float) -> _Trial | None:
            least = least_own_risk(firm, b)
            risks = least + (MOST_OWN_RISK - least) * np.linspace(0, 1, SCAN) ** 2
            return _root(lambda a, near: self._try(quote, np.array([a, b]), near), risks, -1, seen)

        seen: list[_Trial] = []
        if len(quote.known) == 2:
            found = with_cyclicality(1.0)
        else:
            matched: list[_Trial] = []
            levels = MOST_CYCLICALITY * np.linspace(0, 1, SCAN) ** 2
            found = _root(lambda b, _: with_cyclicality(b), levels, 0, matched)
            if matched and not found:
                raise self._beyond(quote, "cds", matched, 0)
        if found:
            return found
        raise self._beyond(quote, last, seen, -1) if seen else self._out_of_range(quote)

    def _beyond(self, quote: Quote, name: str, seen: list[_Trial], index: int) -> NoMatchError:
        def written(name: str, value: float) -> str:
            return f"{1e4 * (value + self.spread):,.1f} bp" if name == "cds" else f"{value:.1%}"

        words = {
            "leverage": "leverage",
            "cds": "a five-year CDS rate",
            "volatility": "equity volatility",
        }
        fixed = [each for each in quote.known if each != name][: 1 if index else 2]
        given = " and ".join(
            f"{words[each]} of {written(each, getattr(quote, each))}" for each in fixed
        )
        low, *_, high = sorted(getattr(quote, name) * np.exp([t.gaps[index] for t in seen * 2]))
        return NoMatchError(
            f"With {given}, the model gives {words[name]} from about {written(name, low)} to "
            f"{written(name, high)}, and none was found with {written(name, getattr(quote, name))}."
        )


def _root(
    trial_at: Callable[[float, Credit | None], _Trial | None],
    scan: Array,
    index: int,
    seen: list[_Trial],
) -> _Trial | None:
    """The trial at which one gap is zero, by a scan and then false position (Illinois rule)."""
    before: tuple[float, _Trial] | None = None
    for value in scan.tolist():
        if (trial := trial_at(value, None)) is None:
            continue
        seen.append(trial)
        if before and before[1].gaps[index] * trial.gaps[index] <= 0:
            break
        before = value, trial
    else:
        return None
    ends = [(before[0], before[1].gaps[index]), (value, trial.gaps[index])]
    for _ in range(3 * MOST_STEPS):
        if trial is None or abs(trial.gaps[index]) <= TOLERANCE:
            return trial
        (old, old_gap), (new, new_gap) = ends
        value = new - new_gap * (new - old) / (new_gap - old_gap)
        if trial := trial_at(value, trial.credit):
            gap = trial.gaps[index]
            ends = [(new, new_gap) if gap * new_gap < 0 else (old, old_gap / 2), (value, gap)]
    return None

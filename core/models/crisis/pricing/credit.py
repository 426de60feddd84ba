"""CDS rates, default probabilities and loss rates (section 1.6 and appendix B.1).

Each is built from the `Legs`: expectations of what happens in month h, as functions of today's
log coverage x and state. Month 1 is in closed form, and each leg f then obeys

    f[h](x) = E[f[h − 1](x′); x′ between the thresholds] + E[f[h − 1](target); x′ above issuance].

So a firm that defaults drops out, and one that issues debt restarts at its target. The loss in
default is 1 − (1 − ω)·λa·κ/F, with F the face value of the latest issue (equation 11). An issue
changes F, so recoveries before and after the next issue are two legs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.jit import kernel

from ..capital_structure.claims import Claims
from ..capital_structure.mesh import Mesh, Points, Step, build_mesh
from ..economy import MONTHS
from ..firm import Firm

Measure: TypeAlias = Literal["actual", "risk_neutral", "priced"]
MEASURES: tuple[Measure, Measure] = ("actual", "risk_neutral")
"""P and Q. `priced` is Q with discounting."""

LONGEST_MATURITY = 10 * MONTHS
BENCHMARK_MATURITY = 5 * MONTHS
NEGLIGIBLE = 1e-9
"""A default probability below this is within the mesh's error: it is zero, with no loss rate."""


class Legs(NamedTuple):
    """What a firm's future holds, by point and horizon."""

    default: Array
    """The probability, or the price, of default in that month."""
    recovery_before: Array
    """Recoveries before any further issue, per unit of today's coupon."""
    recovery_after: Array
    """Recoveries after one, as a share of the face value then."""
    survival: Array
    """The probability, or the price, of being alive at the end of that month."""


@dataclass(frozen=True)
class Credit:
    """Credit on a firm that keeps the thresholds, assets and face values of `claims`, while the
    state, its earnings, discounting and bankruptcy costs follow `firm`."""

    claims: Claims
    firm: Firm
    flat_loss: float | None = None
    """If given, the loss rate of every default."""
    fineness: float = 1.0
    horizon: int = LONGEST_MATURITY
    """The most months that will be asked for."""
    _months: dict[Measure, Array] = field(default_factory=dict, repr=False)

    @cached_property
    def mesh(self) -> Mesh:
        return build_mesh(self.claims.thresholds, self.firm.volatility, self.fineness)

    def cds(self, points: Points, months: Sequence[int]) -> Array:
        """The annual CDS rate: 12 × discounted expected loss ÷ discounted months survived.

        Equation (12). Shape (state of the latest issue, points, maturities).
        """
        legs = self.legs("priced", points, months, cumulative=True)
        rates = self._expected_loss(legs)
        rates *= MONTHS / legs.survival
        return rates

    def default_probability(self, measure: Measure, points: Points, months: Sequence[int]) -> Array:
        """The probability of default by each horizon; shape (points, horizons)."""
        default = self.legs(measure, points, months, cumulative=True).default
        return np.where(default > NEGLIGIBLE, default.clip(max=1), 0.0)

    def loss_rate(
        self, measure: Measure, points: Points, months: Sequence[int], *, cumulative: bool = False
    ) -> Array:
        """The mean loss given default in each month, or by it; shaped like `cds`."""
        legs = self.legs(measure, points, months, cumulative=cumulative)
        return self._expected_loss(legs) / np.where(legs.default > NEGLIGIBLE, legs.default, np.nan)

    def _expected_loss(self, legs: Legs) -> Array:
        """Default less recovery, per unit of face value, for each state of the latest issue."""
        if self.flat_loss is None:
            return _default_less_recovery(*legs[:3], self.claims.face_value)
        loss = np.where(legs.default > NEGLIGIBLE, self.flat_loss * legs.default, 0.0)
        return np.repeat(loss[None], len(self.claims.face_value), axis=0)

    def legs(
        self, measure: Measure, points: Points, months: Sequence[int], *, cumulative: bool
    ) -> Legs:
        """The legs in each of these months, or summed up to each; shape (points, months)."""
        monthly, horizons = self._monthly(measure), np.array(months)[:, None]
        every = np.arange(1, len(monthly) + 1)
        counted = (every <= horizons if cumulative else every == horizons).astype(float)
        chosen = (counted @ monthly.reshape(len(every), -1)).reshape(
            len(counted), -1, len(Legs._fields)
        )
        return Legs(*self._evaluate(chosen.transpose(1, 2, 0), points).transpose(1, 0, 2))

    def _monthly(self, measure: Measure) -> Array:
        if measure not in self._months:
            self._months[measure] = self._recur(measure)
        return self._months[measure]

    def _evaluate(self, coefficients: Array, points: Points) -> Array:
        return self.mesh.evaluate(coefficients, points)

    def _first_month(self, step: Step, default: Array) -> Array:
        """The legs of month 1, shape (points, legs), given the log default thresholds."""
        recovered = (1 - self.firm.bankruptcy_cost) * self.claims.assets
        first = Legs(
            default=step.below(default).sum(axis=1),
            recovery_before=step.below(default, 1) @ recovered,
            recovery_after=np.zeros(len(step.mean)),
            survival=step.above(default).sum(axis=1),
        )
        return np.column_stack(first)

    def _recur(self, measure: Measure) -> Array:
        """The coefficients of the legs in each month; shape (months, size, legs)."""
        mesh, (default, _, issuance) = self.mesh, self.mesh.thresholds
        step = Step(getattr(self.firm, measure), mesh.nodes)
        # A month's operator acts on the coefficients, stacked over the values that issues restart.
        size, first = len(mesh.nodes.x), self._first_month(step, default)
        fitted = mesh.fit(np.hstack((first, step.within(mesh), step.above(issuance))))
        first, operator = map(np.ascontiguousarray, np.hsplit(fitted, [len(Legs._fields)]))
        months = _months(first, operator, mesh.at_targets, self.claims.face_value, self.horizon)
        return months[:, :size]


@kernel
def _default_less_recovery(default: Array, before: Array, after: Array, face_value: Array) -> Array:
    loss = np.zeros((len(face_value), default.shape[0], default.shape[1]))
    for issued in range(len(face_value)):
        for point in range(default.shape[0]):
            for month in range(default.shape[1]):
                if default[point, month] > NEGLIGIBLE:
                    recovery = before[point, month] / face_value[issued] + after[point, month]
                    loss[issued, point, month] = default[point, month] - max(recovery, 0.0)
    return loss


@kernel
def restart(at_targets: Array, face_value: Array) -> None:
    """Turn the legs at each state's target into those of a firm that issues there: what it
    recovers from then on is a share of the new face value."""
    for state in range(len(face_value)):
        at_targets[state, 2] += at_targets[state, 1] / face_value[state]
        at_targets[state, 1] = 0


@kernel
def _months(
    first: Array, operator: Array, at_targets: Array, face_value: Array, months: int
) -> Array:
    size = len(first)
    stacked = np.empty((months, size + len(face_value), first.shape[1]))
    for row in range(size):
        for leg in range(first.shape[1]):
            stacked[0, row, leg] = first[row, leg]
    for month in range(months):
        if month:
            np.dot(operator, stacked[month - 1], stacked[month, :size])
        np.dot(at_targets, stacked[month, :size], stacked[month, size:])
        restart(stacked[month, size:], face_value)
    return stacked

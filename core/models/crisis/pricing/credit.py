"""CDS rates, default probabilities and loss rates (section 1.6 and appendix B.1).

The recursions kill a firm that defaults. One that issues debt restarts at its target, and its
face value becomes that of the new issue.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from crisislab.core.numerics.arrays import Array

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
"""A chance of default below the mesh's error: taken as none, and as having no loss rate."""


class Legs(NamedTuple):
    """What a firm's future holds, by point and horizon."""

    default: Array
    recovery_before: Array
    """Recoveries before any further issue, per unit of today's coupon."""
    recovery_after: Array
    """Recoveries after one, as a share of the face value then."""
    survival: Array


@dataclass(frozen=True)
class Credit:
    """Credit on a firm that keeps the thresholds, assets and face values of `claims`, while the
    state, its earnings, discounting and bankruptcy costs follow `firm`."""

    claims: Claims
    firm: Firm
    flat_loss: float | None = None
    """A loss rate that replaces (11)."""
    fineness: float = 1.0
    _months: dict[Measure, Array] = field(default_factory=dict, repr=False)

    @cached_property
    def mesh(self) -> Mesh:
        return build_mesh(self.claims.thresholds, self.firm.volatility, self.fineness)

    def cds(self, points: Points, months: Sequence[int]) -> Array:
        """(12), a year; shape (state of the latest issue, points, maturities)."""
        legs = self._legs("priced", points, months, cumulative=True)
        return MONTHS * self._expected_loss(legs) / legs.survival

    def default_probability(self, measure: Measure, points: Points, months: Sequence[int]) -> Array:
        """The chance of default by each horizon; shape (points, horizons)."""
        default = self._legs(measure, points, months, cumulative=True).default
        return np.where(default > NEGLIGIBLE, default.clip(max=1), 0.0)

    def loss_rate(
        self, measure: Measure, points: Points, months: Sequence[int], *, cumulative: bool = False
    ) -> Array:
        """The mean loss given default in each month, or by it; shaped like `cds`."""
        legs = self._legs(measure, points, months, cumulative=cumulative)
        return self._expected_loss(legs) / np.where(legs.default > NEGLIGIBLE, legs.default, np.nan)

    def _expected_loss(self, legs: Legs) -> Array:
        face = self.claims.face_value[:, None, None]
        if self.flat_loss is None:
            recovery = (legs.recovery_before / face + legs.recovery_after).clip(0)
        else:
            recovery = (1 - self.flat_loss) * legs.default * np.ones_like(face)
        return np.where(legs.default > NEGLIGIBLE, legs.default - recovery, 0.0)

    def _legs(
        self, measure: Measure, points: Points, months: Sequence[int], *, cumulative: bool
    ) -> Legs:
        if measure not in self._months:
            self._months[measure] = self._recur(measure)
        monthly = self._months[measure]
        chosen = (monthly.cumsum(axis=0) if cumulative else monthly)[np.subtract(months, 1)]
        return Legs(*np.moveaxis(self.mesh.evaluate(np.moveaxis(chosen, 0, 1), points), 2, 0))

    def _recur(self, measure: Measure) -> Array:
        """The coefficients of the legs in each month; shape (months, size, legs)."""
        mesh, (default, _, issuance) = self.mesh, self.mesh.thresholds
        step = Step(getattr(self.firm, measure), mesh.nodes)
        recovered = (1 - self.firm.bankruptcy_cost) * self.claims.assets
        first = Legs(
            default=step.below(default).sum(axis=1),
            recovery_before=step.below(default, 1) @ recovered,
            recovery_after=np.zeros(len(mesh.nodes.x)),
            survival=step.above(default).sum(axis=1),
        )
        # A month's operator acts on the coefficients, stacked over the values that issues restart.
        size = len(mesh.nodes.x)
        operator = mesh.fit(np.hstack((step.within(mesh), step.above(issuance))))
        stacked = np.empty((LONGEST_MATURITY + 1, size + len(default), len(first)))
        stacked[0, :size] = mesh.fit(np.column_stack(first))
        face = self.claims.face_value
        for month in range(LONGEST_MATURITY):
            restarts = np.matmul(mesh.at_targets, stacked[month, :size], out=stacked[month, size:])
            restarts[:, 2] += restarts[:, 1] / face
            restarts[:, 1] = 0
            np.matmul(operator, stacked[month], out=stacked[month + 1, :size])
        return stacked[:-1, :size]

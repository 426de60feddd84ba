"""What is measured of a firm-month, tabulated on the grid: leverage, CDS rates, smiles, returns."""

from dataclasses import dataclass
from functools import cached_property

from crisislab.core.numerics.arrays import Array

from ..capital_structure.claims import Claims
from ..economy import MONTHS
from ..pricing.credit import BENCHMARK_MATURITY, LONGEST_MATURITY, Credit, Measure
from ..pricing.options import AT_THE_MONEY, SKEW_STRIKE, equity_smile
from ..pricing.returns import excess_return_moments
from .grid import Grid


@dataclass(frozen=True)
class Prices:
    """Variables on the grid, as fractions, for a `CrossSection` to average."""

    credit: Credit
    grid: Grid
    sparse: bool = False
    """Whether smiles come from `Grid.interpolate`. Stored panels' numbers rest on `tabulate`."""

    @property
    def claims(self) -> Claims:
        return self.credit.claims

    @cached_property
    def share(self) -> Array:
        """Ex-dividend equity, per unit of coupon."""
        return self.claims.per_coupon(self.claims.equity, self.grid.points)

    @cached_property
    def leverage(self) -> Array:
        """Quasi-market leverage: debt at its value when last issued, over that plus equity."""
        book = self.claims.book_debt[:, None]
        return book / (book + self.share)

    @cached_property
    def market_leverage(self) -> Array:
        debt = self.claims.per_coupon(self.claims.debt, self.grid.points)
        return debt / (debt + self.share)

    @cached_property
    def cds(self) -> Array:
        """The five-year CDS rate."""
        return self.credit.cds(self.grid.points, [BENCHMARK_MATURITY])[..., 0]

    @cached_property
    def cds_curve(self) -> Array:
        """CDS rates at each whole year; shape (state of the latest issue, points, years)."""
        return self.credit.cds(self.grid.points, range(MONTHS, LONGEST_MATURITY + 1, MONTHS))

    def default_probability(self, measure: Measure, months: int = BENCHMARK_MATURITY) -> Array:
        return self.credit.default_probability(measure, self.grid.points, [months])[:, 0]

    @cached_property
    def smile(self) -> Array:
        """One-month implied volatilities; shape (points, moneyness)."""
        tabulate = self.grid.interpolate if self.sparse else self.grid.tabulate
        return tabulate(lambda points: equity_smile(self.claims, points))

    @property
    def iv(self) -> Array:
        return self.smile[:, AT_THE_MONEY]

    @property
    def skew(self) -> Array:
        """The implied volatility one standard deviation below the money, less that at the money."""
        return self.smile[:, SKEW_STRIKE] - self.iv

    @cached_property
    def return_moments(self) -> Array:
        """Next month's E[R] and E[R²]; shape (points, 2)."""
        return self.grid.tabulate(lambda points: excess_return_moments(self.claims, points))

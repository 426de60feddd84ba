"""The bonds that a scenario selects, with warnings for negative prices and negative spreads."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.results.tables import Column, Row
from crisislab.core.spec.parameters import Values
from crisislab.core.spec.units import PERCENT_AS_BP

from ..bonds import DEFAULT_FREE, Bonds, Rating
from ..economy import Economy, State

ROUNDING = 1e-9
"""A spread smaller than this, in percent, is treated as zero."""
RARE = 0.001
"""Negative spreads in up to this share of states pass without a warning. The loss rate is
unbounded, so a large sample always has a few.
"""


@dataclass(frozen=True)
class View:
    """The economy, and the ratings, maturity and recovery rule that the tables report on."""

    economy: Economy
    ratings: tuple[Rating, ...]
    rating: Rating
    reference: Rating
    """The gap is the spread of `rating` less the spread of this."""
    maturity: float
    recovery: str

    @classmethod
    def read(cls, values: Values) -> Self:
        intensities = (
            values.numbers(f"ratings.{kind}_intensity") for kind in ("systematic", "idiosyncratic")
        )
        ratings = tuple(map(Rating, values.texts("ratings.names"), *intensities))
        by_name = {rating.name.casefold(): rating for rating in ratings}
        rating = by_name.get(values.text("view.rating").casefold(), ratings[-1])
        reference = by_name.get(values.text("view.reference").casefold(), ratings[0])
        return cls(
            Economy.read(values),
            ratings,
            rating,
            DEFAULT_FREE if reference == rating else reference,
            values.number("view.maturity"),
            values.text("loss.recovery"),
        )

    @property
    def names(self) -> tuple[str, str]:
        return self.rating.name, self.reference.name

    @property
    def bonds(self) -> Bonds:
        return Bonds(self.economy, self.maturity, self.recovery)

    @property
    def gap_label(self) -> str:
        return f"{self.rating.name}−{self.reference.name}"

    @property
    def gap_help(self) -> str:
        return (
            f"The yield of a {self.maturity:g}-year zero-coupon {self.rating.name} bond "
            f"over that of the {self.reference.name} one."
        )

    @property
    def gap_column(self) -> Column:
        return Column("gap", self.gap_label, PERCENT_AS_BP, self.gap_help)

    def spread_row(self, rating: Rating) -> Row:
        name = rating.name
        return Row(f"spread_{name}", f"{name} spread", PERCENT_AS_BP, self.spread_help(rating))

    def spread_help(self, rating: Rating) -> str:
        return (
            f"The yield of a {self.maturity:g}-year zero-coupon {rating.name} bond "
            "over that of a default-free one."
        )

    def premium_help(self, rating: Rating) -> str:
        return f"The {rating.name} bond's annual expected return over the default-free bond's."


@dataclass
class Pricer:
    """Computes spreads in percent, and records the bonds with a negative price or spread."""

    _unpriced: dict[str, float] = field(default_factory=dict)
    _negative: dict[str, float] = field(default_factory=dict)

    def spread(self, view: View, rating: Rating, state: State) -> Array:
        spread = 100 * view.bonds.spread(rating, state)
        bond = f"{view.maturity:g}-year {rating.name}"
        for found, states, least in (
            (self._unpriced, np.isnan(spread), 0.0),
            (self._negative, spread < -ROUNDING, RARE),
        ):
            if (share := float(states.mean())) > least:
                found[bond] = max(share, found.get(bond, 0.0))
        return spread

    def gap(self, view: View, state: State) -> Array:
        return self.spread(view, view.rating, state) - self.spread(view, view.reference, state)

    @property
    def warnings(self) -> tuple[str, ...]:
        unpriced = (
            f"Some prices are not positive, as losses can exceed 100%: {_list(self._unpriced)}."
            " Those states are blank, and are left out of means."
        )
        negative = (
            f"Some spreads are negative: {_list(self._negative)}. There, what lenders recover is "
            "worth more than the default-free bond."
        )
        found = ((unpriced, self._unpriced), (negative, self._negative))
        return tuple(warning for warning, bonds in found if bonds)


def _list(shares: dict[str, float]) -> str:
    return ", ".join(f"{bond} in {100 * share:.3g}% of states" for bond, share in shares.items())

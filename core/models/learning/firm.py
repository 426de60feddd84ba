"""A firm with perpetual debt that defaults when its earnings fall to a fixed barrier."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import expm

from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.parameters import Values

from .passage import passage_exponent
from .pricing import Kernel, Stream


class Firm(NamedTuple):
    """The firm's earnings process, current earnings X, coupon c, barrier X_B, α and η."""

    stream: Stream
    earnings: float
    coupon: float
    barrier: float
    recovery: float
    tax: float
    printed: bool
    """Whether to follow equations (3.20), (3.22) and (D.2.5) as the paper prints them."""

    @classmethod
    def read(cls, values: Values) -> Self:
        keys = ("earnings", "coupon", "default_barrier", "recovery", "corporate_tax")
        earnings, coupon, barrier, recovery, tax = (values.number(f"firm.{key}") for key in keys)
        printed = values.text("firm.formulas") == "printed"
        return cls(Stream.earnings(values), earnings, coupon, barrier, recovery, tax, printed)

    @property
    def distance(self) -> float:
        """The log distance to default, y = ln(X/X_B)."""
        return math.log(self.earnings / self.barrier)


class Claims(NamedTuple):
    """The firm's securities and their parts, at the kernel's nodes."""

    perpetuity: Array
    """F, the price of a risk-free perpetuity."""
    multiple: Array
    """G, the pre-tax value of assets per unit of earnings."""
    default_price: Array
    """q, the price of 1 paid at default."""
    debt: Array
    equity: Array
    equity_exposure: Array
    """X ∂S/∂X, the derivative of equity with respect to log earnings."""


def value_claims(kernel: Kernel, firm: Firm) -> Claims:
    """The values of debt and equity, with recovery rate α and tax rate η.

    Let u[g] be the price of g(π) paid at default, at the belief of that moment. Then

        D = c (F − u[F]) + α X_B u[G]
        S = (1 − η) (X G − X_B u[G] − c (F − u[F]))

    Proposition 6 of the paper, corrected. Its equations (3.20) and (3.22) replace u[g] with u[1]
    times g at today's belief, and its (D.2.5) gives the belief its actual drift instead of its
    risk-neutral drift. `firm.printed` restores both.
    """
    perpetuity = kernel.perpetuity()
    multiple = kernel.multiple(firm.stream, "earnings", "infinite-assets")
    # As printed, (D.2.5) gives the belief its actual drift.
    belief_kernel = kernel.without_risk_prices() if firm.printed else kernel
    growth = kernel.growth_operator(firm.stream)
    exponent = passage_exponent(belief_kernel.bond_operator(), growth, firm.stream.variance)
    at_default = expm(firm.distance * exponent)
    slope = exponent @ at_default
    default_price = at_default.sum(axis=1)
    if firm.printed:  # (3.20) and (3.22) take the belief at default to be today's.
        at_default, slope = np.diag(default_price), np.diag(slope.sum(axis=1))
    coupons, assets = firm.coupon * perpetuity, firm.earnings * multiple
    assets_left = firm.barrier * multiple
    debt = coupons - at_default @ (coupons - firm.recovery * assets_left)
    equity = (1 - firm.tax) * (assets - coupons + at_default @ (coupons - assets_left))
    exposure = (1 - firm.tax) * (assets + slope @ (coupons - assets_left))
    return Claims(
        perpetuity, multiple, default_price, kernel.require_resolved(debt), equity, exposure
    )

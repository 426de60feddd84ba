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
    stream: Stream
    earnings: float
    coupon: float
    barrier: float
    recovery: float
    tax: float
    printed: bool
    """Whether to follow (3.20), (3.22) and (D.2.5) as printed."""

    @classmethod
    def read(cls, values: Values) -> Self:
        keys = ("earnings", "coupon", "default_barrier", "recovery", "corporate_tax")
        earnings, coupon, barrier, recovery, tax = (values.number(f"firm.{key}") for key in keys)
        printed = values.text("firm.formulas") == "printed"
        return cls(Stream.earnings(values), earnings, coupon, barrier, recovery, tax, printed)

    @property
    def distance(self) -> float:
        """y = ln(X/X_B)."""
        return math.log(self.earnings / self.barrier)


class Claims(NamedTuple):
    """The firm's securities and their parts, at the kernel's nodes."""

    perpetuity: Array
    multiple: Array
    default_price: Array
    """q, the price of 1 paid at default."""
    debt: Array
    equity: Array
    equity_exposure: Array
    """X ∂S/∂X."""


def value_claims(kernel: Kernel, firm: Firm) -> Claims:
    """Proposition 6, with what changes hands at default valued at the belief of that moment."""
    perpetuity = kernel.perpetuity()
    multiple = kernel.multiple(firm.stream, "earnings", "infinite-assets")
    # (D.2.5) leaves the belief its actual drift.
    mover = kernel.without_risk_prices() if firm.printed else kernel
    growth = kernel.growth_operator(firm.stream)
    exponent = passage_exponent(mover.bond_operator(), growth, firm.stream.variance)
    at_default = expm(firm.distance * exponent)
    slope = exponent @ at_default
    default_price = at_default.sum(axis=1)
    if firm.printed:  # (3.20) and (3.22) take the belief at default to be today's.
        at_default, slope = np.diag(default_price), np.diag(slope.sum(axis=1))
    coupons, assets = firm.coupon * perpetuity, firm.earnings * multiple
    left = firm.barrier * multiple
    debt = coupons - at_default @ (coupons - firm.recovery * left)
    equity = (1 - firm.tax) * (assets - coupons + at_default @ (coupons - left))
    exposure = (1 - firm.tax) * (assets + slope @ (coupons - left))
    return Claims(perpetuity, multiple, default_price, kernel.resolved(debt), equity, exposure)

"""Zero-coupon bonds, default-free and defaultable, in closed form (Propositions 1 to 3).

γ times any bond's price is a combination of (1, γ, L, γL). The state's generator maps such
combinations to others, so it is a 4×4 matrix, and a price is one matrix exponential.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import expm

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array

from .economy import Economy, State

FACE = np.array([0.0, 1.0, 0.0, 0.0])
"""γ: a payment of 1."""
RECOVERY = np.array([0.0, 1.0, 0.0, -1.0])
"""γ(1 − L)."""
LARGEST_PRICE = 1e12
"""Beyond this a spread, the difference of two yields, is mostly rounding error."""


class Rating(NamedTuple):
    name: str
    systematic: float
    idiosyncratic: float

    @property
    def intensity(self) -> float:
        return self.systematic + self.idiosyncratic

    def with_idiosyncratic_share(self, share: float) -> Self:
        total = self.intensity
        return self._replace(systematic=(1 - share) * total, idiosyncratic=share * total)

    def intensity_ratio(self, economy: Economy, surplus: Array) -> Array:
        """Its risk-neutral over its actual default intensity; blank if it never defaults."""
        share = self.systematic / self.intensity if self.intensity else math.nan
        return 1 + share * (economy.intensity_ratio(surplus) - 1)


DEFAULT_FREE = Rating("riskless", 0.0, 0.0)


def price(claim: Array, state: State) -> Array:
    """The price of a claim, given as the coefficients of γ times it: (α2, α1, α4, α3) of (20)."""
    return claim[1] + claim[0] * state.surplus + (claim[3] + claim[2] * state.surplus) * state.loss


class Bonds:
    """The bonds of one maturity, under one recovery rule."""

    def __init__(self, economy: Economy, maturity: float, recovery: str) -> None:
        self.economy, self.maturity = economy, maturity
        self._between, self._disaster = _operators(economy)
        riskless = self._survival(DEFAULT_FREE)
        self._waiting = riskless if recovery == "terminal" else np.zeros((4, 4))
        """How the recovery's value moves between default and payment."""
        self.default_free = self._grow(riskless) @ FACE

    def claim(self, rating: Rating) -> Array:
        """The bond as a claim. A default in a disaster recovers at the loss rate after it."""
        default = rating.systematic * self._disaster + rating.idiosyncratic * np.eye(4)
        block = np.block([[self._survival(rating), default], [np.zeros((4, 4)), self._waiting]])
        return self._grow(block)[:4] @ np.concatenate([FACE, RECOVERY])

    def riskless_yield(self, state: State) -> Array:
        return self._yield(self.default_free, state)

    def spread(self, rating: Rating, state: State) -> Array:
        """The yield over the default-free bond's; NaN where the price is not positive."""
        if not rating.intensity:
            return np.zeros_like(state.surplus)
        return self._yield(self.claim(rating), state) - self.riskless_yield(state)

    def forward_default(self, rating: Rating, state: State) -> Array:
        """The probability of default under the pricing measure of this maturity."""
        survivor = self._grow(self._survival(rating)) @ FACE
        return 1 - price(survivor, state) / price(self.default_free, state)

    def premium(self, rating: Rating, state: State) -> Array:
        """The expected return over the short rate: (22), where λi earns nothing."""
        economy, claim, surplus = self.economy, self.claim(rating), state.surplus
        now, after = _positive(price(claim, state)), economy.after_disaster(state)
        exposure = economy.amplification(surplus) * surplus * (claim[0] + claim[2] * state.loss)
        exposure -= economy.loss_sensitivity * (claim[3] + claim[2] * surplus)
        recovered = price(self._grow(self._waiting) @ RECOVERY, after)
        spared = economy.disaster_rate - rating.systematic
        fall = spared * (now - price(claim, after)) + rating.systematic * (now - recovered)
        diffusive = economy.diffusion_price(surplus) * economy.volatility * exposure
        return (diffusive + (economy.intensity_ratio(surplus) - 1) * fall) / now

    def _survival(self, rating: Rating) -> Array:
        """The generator of claims that are worthless after the rating's default."""
        rate = self.economy.disaster_rate
        jumps = (rate - rating.systematic) * self._disaster
        return self._between + jumps - (rate + rating.idiosyncratic) * np.eye(4)

    def _grow(self, generator: Array) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            grown: Array = expm(self.maturity * generator)
        if not np.abs(grown).max() < LARGEST_PRICE:
            raise NoSolutionError(
                "exploding-bond",
                f"The price of a {self.maturity:.3g}-year bond explodes: the demand for safety "
                "drives interest rates far below zero. Lower the disasters or habit.sensitivity.",
            )
        return grown

    def _yield(self, claim: Array, state: State) -> Array:
        return -np.log(_positive(price(claim, state))) / self.maturity


def _positive(prices: Array) -> Array:
    return np.where(prices > 0, prices, np.nan)


def _operators(economy: Economy) -> tuple[Array, Array]:
    """The discounted generator between disasters, and what a disaster does to a claim."""
    one, size, variance = np.eye(2), economy.disaster_size, economy.volatility**2

    def in_gamma(level: float) -> Array:
        """(γ − level) ∂/∂γ."""
        return np.kron(one, [[0.0, -level], [0.0, 1.0]]).astype(float)

    # The response of a claim to a unit fall in consumption, through γ and through L.
    habit = economy.habit_sensitivity * in_gamma(economy.least_risk_aversion)
    loss = economy.loss_sensitivity * np.kron([[0.0, 1.0], [0.0, 0.0]], one)
    between = (
        -(economy.time_preference + economy.drift - variance) * np.eye(4)
        - economy.habit_reversion * in_gamma(economy.mean_risk_aversion)
        - economy.loss_reversion * np.kron([[0.0, -economy.mean_loss], [0.0, 1.0]], one)
        + (economy.disaster_rate * size + variance) * (habit + loss)
        + variance * habit @ loss
    )
    disaster = math.exp(-size) * (np.eye(4) - size * habit) @ (np.eye(4) - size * loss)
    return between, disaster

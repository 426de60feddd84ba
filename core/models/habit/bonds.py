"""Zero-coupon bonds, default-free and defaultable, in closed form.

Risk aversion γ times any bond's price is a linear combination of (1, γ, L, γL), where L is the loss
rate. A *claim* here is the vector of those four coefficients. The state's generator maps such
combinations to others, so it is a 4×4 matrix, and a price is one matrix exponential. This gives the
prices of Propositions 1 to 3 of the paper. The notation is that of `economy`.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import expm

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array

from .economy import Economy, State

FACE = np.array([0.0, 1.0, 0.0, 0.0])
"""A payment of 1 is the claim γ."""
RECOVERY = np.array([0.0, 1.0, 0.0, -1.0])
"""A payment of 1 − L is the claim γ(1 − L)."""
LARGEST_PRICE = 1e12
"""Beyond this price, a spread (the difference of two yields) is mostly rounding error."""


class Rating(NamedTuple):
    """A rating class: annual default intensities in disasters (λs) and at other times (λi)."""

    name: str
    systematic: float
    idiosyncratic: float

    @property
    def intensity(self) -> float:
        return self.systematic + self.idiosyncratic

    def default_probability(self, years: float) -> float:
        """The actual probability of default within t years: 1 − exp(−(λs + λi) t)."""
        return -math.expm1(-years * self.intensity)

    def with_idiosyncratic_share(self, share: float) -> Self:
        """The rating with the same total intensity, of which this share is idiosyncratic."""
        total = self.intensity
        return self._replace(systematic=(1 - share) * total, idiosyncratic=share * total)

    def intensity_ratio(self, economy: Economy, surplus: Array) -> Array:
        """The risk-neutral over the actual default intensity: 1 + (Q − 1) λs/(λs + λi).

        Q is the same ratio for disasters. The result is NaN if the rating never defaults.
        """
        share = self.systematic / self.intensity if self.intensity else math.nan
        return 1 + share * (economy.intensity_ratio(surplus) - 1)


DEFAULT_FREE = Rating("riskless", 0.0, 0.0)


def price(claim: Array, state: State) -> Array:
    """The price α1 + α2 S + α3 L + α4 SL of the claim (α2, α1, α4, α3), where S = 1/γ.

    Equation (20) of the paper.
    """
    return claim[1] + claim[0] * state.surplus + (claim[3] + claim[2] * state.surplus) * state.loss


class Bonds:
    """The bonds of one maturity, under one recovery rule."""

    def __init__(self, economy: Economy, maturity: float, recovery: str) -> None:
        self.economy, self.maturity = economy, maturity
        self._between, self._disaster = _operators(economy)
        riskless = self._survival_generator(DEFAULT_FREE)
        self._recovery_generator = riskless if recovery == "terminal" else np.zeros((4, 4))
        """Z, the generator of the recovery's value between default and payment."""
        self.default_free = self._propagator(riskless) @ FACE

    def claim(self, rating: Rating) -> Array:
        """The rating's bond of maturity τ, as a claim: its face value plus its recovery.

            γP = exp(τA) γ + ∫₀^τ exp(uA) B exp((τ − u)Z) γ(1 − L) du.

        A is the generator while the firm survives, and B = λs T + λi I is the arrival of default,
        so a default in a disaster recovers at the loss rate after the jump T. Z is zero if recovery
        is paid at default, and the default-free generator if it is paid at maturity. Both terms
        come from the exponential of the block matrix τ[[A, B], [0, Z]].
        """
        default = rating.systematic * self._disaster + rating.idiosyncratic * np.eye(4)
        block = np.block(
            [
                [self._survival_generator(rating), default],
                [np.zeros((4, 4)), self._recovery_generator],
            ]
        )
        return self._propagator(block)[:4] @ np.concatenate([FACE, RECOVERY])

    def riskless_yield(self, state: State) -> Array:
        return self._yield(self.default_free, state)

    def spread(self, rating: Rating, state: State) -> Array:
        """The credit spread ln(P₀/P)/τ, where P₀ is the default-free price; NaN where P ≤ 0."""
        if not rating.intensity:
            return np.zeros_like(state.surplus)
        return self._yield(self.claim(rating), state) - self.riskless_yield(state)

    def forward_default(self, rating: Rating, state: State) -> Array:
        """The probability of default under the forward measure of this maturity.

        It is one less the price of a bond with no recovery over the default-free price.
        """
        survivor = self._propagator(self._survival_generator(rating)) @ FACE
        return 1 - price(survivor, state) / price(self.default_free, state)

    def premium(self, rating: Rating, state: State) -> Array:
        """The bond's annual expected return in excess of the short rate:

            [σ²(1 + x) ∂P/∂z + (Q − 1)((λ − λs)(P − P⁺) + λs (P − R⁺))] / P.

        ∂P/∂z is the price's response to the consumption shock. P⁺ and R⁺ are the values of the bond
        and of its recovery just after a disaster. Equation (22) of the paper, corrected so that
        idiosyncratic default earns no premium.
        """
        economy, claim, surplus = self.economy, self.claim(rating), state.surplus
        now, after = _positive(price(claim, state)), economy.after_disaster(state)
        exposure = economy.amplification(surplus) * surplus * (claim[0] + claim[2] * state.loss)
        exposure -= economy.loss_sensitivity * (claim[3] + claim[2] * surplus)
        recovered = price(self._propagator(self._recovery_generator) @ RECOVERY, after)
        survived = economy.disaster_rate - rating.systematic
        jump_loss = survived * (now - price(claim, after)) + rating.systematic * (now - recovered)
        diffusive = economy.diffusion_price(surplus) * economy.volatility * exposure
        return (diffusive + (economy.intensity_ratio(surplus) - 1) * jump_loss) / now

    def _survival_generator(self, rating: Rating) -> Array:
        """A = D + (λ − λs) T − (λ + λi) I, the generator of claims that are lost in default.

        D and T are the matrices of `_operators`.
        """
        rate = self.economy.disaster_rate
        jumps = (rate - rating.systematic) * self._disaster
        return self._between + jumps - (rate + rating.idiosyncratic) * np.eye(4)

    def _propagator(self, generator: Array) -> Array:
        """exp(τ × generator), which turns a payment at maturity into a claim today."""
        with np.errstate(over="ignore", invalid="ignore"):
            grown: Array = expm(self.maturity * generator)
        if not np.abs(grown).max() < LARGEST_PRICE:
            raise NoSolutionError(
                "exploding-bond",
                f"The price of a {self.maturity:.3g}-year bond explodes: the demand for safety "
                "drives interest rates far below zero. Make disasters smaller or rarer, "
                "or lower habit.sensitivity.",
            )
        return grown

    def _yield(self, claim: Array, state: State) -> Array:
        """The continuously compounded yield, −ln(P)/τ."""
        return -np.log(_positive(price(claim, state))) / self.maturity


def _positive(prices: Array) -> Array:
    return np.where(prices > 0, prices, np.nan)


def _operators(economy: Economy) -> tuple[Array, Array]:
    """The matrices D, the discounted generator between disasters, and T, the effect of a disaster.

    With m = λJ + σ², they act on a claim f(γ, L) as

        D f = −(ρ + μ − σ²) f + [k(γ̄ − γ) + α(γ − β) m] f_γ + [k_L(L̄ − L) + α_L m] f_L
              + α α_L σ² (γ − β) f_γL,
        T f = exp(−J) f(γ − α(γ − β) J, L − α_L J).
    """
    one, size, variance = np.eye(2), economy.disaster_size, economy.volatility**2

    def in_gamma(level: float) -> Array:
        """(γ − level) ∂/∂γ."""
        return np.kron(one, [[0.0, -level], [0.0, 1.0]]).astype(float)

    # The response of a claim to a unit decline in log consumption, through γ and through L.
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

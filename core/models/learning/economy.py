"""The hidden state, the investor, and the dynamics of the belief π that growth is high."""

from typing import NamedTuple, Self

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.chebyshev import Chebyshev
from crisislab.core.spec.parameters import Values


def expected(by_state: tuple[float, ...], belief: Array) -> Array:
    """The mean of a (high, low) pair under the belief: π × high + (1 − π) × low."""
    high, low = by_state
    return low + (high - low) * belief


class Economy(NamedTuple):
    """Everything that the pricing kernel depends on. Pairs are (high, low)."""

    growth: tuple[float, ...]
    volatility: float
    exit_rate: tuple[float, ...]
    signal: tuple[float, float]
    """The signal-to-noise ratios (h1, h2) of the consumption and liquidity shocks.

    With Δ the high state's value less the low state's, h1 = ΔθC/σC and h2 = (ΔθL − σL1 h1)/σL2.
    """
    risk_aversion: float
    eis: float
    time_preference: float

    @classmethod
    def read(cls, values: Values) -> Self:
        growth, liquidity = values.numbers("consumption.drift"), values.numbers("liquidity.drift")
        volatility = values.number("consumption.volatility")
        first = (growth[0] - growth[1]) / volatility
        gap = liquidity[0] - liquidity[1] - values.number("liquidity.consumption_loading") * first
        second = gap / values.number("liquidity.volatility")
        return cls(
            growth,
            volatility,
            values.numbers("cycle.exit_rate"),
            (first, second if values.switch("liquidity.observed") else 0.0),
            values.number("preferences.risk_aversion"),
            values.number("preferences.eis"),
            values.number("preferences.time_preference"),
        )

    def consumption_only(self) -> Self:
        """The economy whose investor ignores liquidity."""
        return self._replace(signal=(self.signal[0], 0.0))

    @property
    def long_run_belief(self) -> float:
        """The mean of the belief, λ21/(λ12 + λ21), where λ12 is the high state's exit rate."""
        return self.exit_rate[1] / sum(self.exit_rate)

    def belief_drift(self, belief: Array) -> Array:
        """The drift of the belief, μπ = λ21 (1 − π) − λ12 π. Equation (3.5) of the paper."""
        return self.exit_rate[1] * (1 - belief) - self.exit_rate[0] * belief

    def belief_loadings(self, belief: Array) -> Array:
        """The belief's loadings s_i = π(1 − π) h_i on the consumption and liquidity shocks.

        Equation (3.5) of the paper. Shape (2, beliefs).
        """
        return np.outer(self.signal, belief * (1 - belief))


class BeliefGrid:
    """Collocation nodes on [0, 1], and matrices of derivatives with respect to the belief.

    A precise signal keeps the belief within about λ/h² of 0 or 1, and prices are sharply curved
    there. The nodes are therefore Chebyshev points in ln((π + a)/(1 − π + b)): the log odds, with
    offsets a and b of about that distance, so that the grid includes both ends.
    """

    def __init__(self, economy: Economy, size: int) -> None:
        precision = float(np.sum(np.square(economy.signal)))
        self._top, self._bottom = (rate / (rate + precision) for rate in economy.exit_rate)
        self._ends = self._log_odds(np.array([0.0, 1.0]))
        self.basis = Chebyshev(size)
        odds = np.exp(np.interp(self.basis.nodes, (-1, 1), self._ends))
        self.nodes: Array = (odds * (1 + self._top) - self._bottom) / (1 + odds)
        stretch = 1 / (self.nodes + self._bottom) + 1 / (1 - self.nodes + self._top)
        self.first: Array = (2 * stretch / np.ptp(self._ends))[:, None] * self.basis.derivative
        self.second: Array = self.first @ self.first
        self._variance = np.sum(economy.belief_loadings(self.nodes) ** 2, axis=0)

    def at(self, beliefs: Array) -> Array:
        """The matrix that interpolates from values at the nodes to values at `beliefs`."""
        return self.basis.interpolation(np.interp(self._log_odds(beliefs), self._ends, (-1, 1)))

    def operator(self, drift: Array, discount: Array | float = 0.0) -> Array:
        """The matrix of f ↦ drift f′ + s² f″/2 − discount f, where s² = s1² + s2².

        It needs no boundary conditions: at both ends s vanishes and the drift points inward.
        """
        diffusion = drift[:, None] * self.first + 0.5 * self._variance[:, None] * self.second
        return diffusion - discount * np.eye(len(self.nodes))

    def _log_odds(self, beliefs: Array) -> Array:
        return np.log((beliefs + self._bottom) / (1 - beliefs + self._top))

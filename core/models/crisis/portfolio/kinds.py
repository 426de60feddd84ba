"""Firms that differ from the model's own in their risk.

With a bar for the long-run mean and 0 for the state with the highest growth, the firm with own
risk a and cyclicality b has

    μ = μ̄ + b·(μ − μ̄) + c        σ = σ₀ + b·(σ − σ₀)        ζ = ζ₀ + a + b·(ζ − ζ₀)

and its own optimal thresholds. The constant c keeps the long-run growth of the value of its
earnings at that of the model's firm; without it, a volatile firm's assets would be infinite.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.markov import spectral_radius

from ..firm import Firm, require_sense

MOST_OWN_RISK = 0.25
"""Earnings then have an annual volatility of about 100%."""
MOST_CYCLICALITY = 3.0


class Kind(NamedTuple):
    own_risk: float = 0.0
    cyclicality: float = 1.0

    def of(self, firm: Firm, like: Firm | None = None) -> Firm:
        """This kind of the model's `firm`. With `like`, μ̄ and c are from that one's economy."""
        if self == Kind():
            return firm
        base = like or firm
        shift = np.log(_growth(base) / _growth(self._scaled(base, 0.0)))
        changed = self._scaled(firm, shift)
        require_sense(changed)
        return changed

    def _scaled(self, firm: Firm, shift: float) -> Firm:
        """The term (1 − b)·μ̄ is the same in every state, so the shift takes it up."""
        best, b = firm.economy.chain.from_worst[-1], self.cyclicality
        own = _stretched(firm.idiosyncratic_vol, best, b) + self.own_risk
        if own.min() < 0:
            raise NoSolutionError("negative-volatility", "The firm's own risk would be negative.")
        shared = _stretched(firm.systematic_vol, best, b)
        return replace(
            firm, drift=b * firm.drift + shift, systematic_vol=shared, idiosyncratic_vol=own
        )


def least_own_risk(firm: Firm, cyclicality: float) -> float:
    """The a at which the firm's own volatility reaches zero in some state."""
    best = firm.economy.chain.from_worst[-1]
    return float(1e-9 - _stretched(firm.idiosyncratic_vol, best, cyclicality).min())


def _stretched(by_state: Array, best: int, factor: float) -> Array:
    return by_state[best] + factor * (by_state - by_state[best])


def _growth(firm: Firm) -> float:
    return spectral_radius(firm.priced.per_unit_of_earnings().weights)

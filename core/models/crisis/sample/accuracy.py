"""When the forward equation can stand in for a very long post-war panel, and when it cannot.

For the population it is exact. For the post-war sample, `postwar` leaves out that a block's calm
years and its consumption shocks also depend on one another, since together they must not make too
deep a decline. The limits here keep the effect of that under 1% on means and 3% on standard
deviations in `benchmarks/distribution_accuracy.py`.
"""

import numpy as np

from crisislab.core.spec.parameters import Values

from ..firm import Firm
from .declines import grid_size
from .postwar import bounds, sample_chain

MOST_ENTRIES = 4e6
MOST_POINTS = 1200
"""Limits on the quarterly kernels and on their matrix, for about 100 MB and a second."""
MOST_CONSUMPTION_RISK = 0.12
"""The share of earnings' variance that may come from consumption shocks."""
REQUIRED_WEIGHT = 1.5
"""That share counts this much more for each crisis that a block requires."""
MOST_TILT = 0.15
"""How far the sample may change the rate at which a calm state ends."""


def obstacle(values: Values, firm: Firm) -> str | None:
    """Why the sample must be simulated, as a warning; None if it need not be."""
    if values["simulation.sample"] != "postwar":
        return None
    cause = _too_large(values, firm) or _too_dependent(values, firm)
    if not cause:
        return None
    return f"The distribution method would be inaccurate here, so a panel was simulated: {cause}."


def _too_large(values: Values, firm: Firm) -> str:
    chain, (_, bound) = firm.economy.chain, bounds(values.number("simulation.worst_fall"))
    count, points = len(chain.states), grid_size(chain, bound)
    if count**3 * points**2 > MOST_ENTRIES or count * points > MOST_POINTS:
        return "with these states and volatilities, declines would need too fine a grid"
    return ""


def _too_dependent(values: Values, firm: Firm) -> str:
    chain, sample = firm.economy.chain, sample_chain(values)
    visited, crises = sample.months > 0, chain.crises
    if len(set(chain.volatility[crises & visited])) > 1:
        return "the crisis states differ in their volatility"
    from_consumption = sample.months @ (firm.correlation * firm.systematic_vol) ** 2
    required = sample.required.per_block if sample.required else 0.0
    share = from_consumption / (sample.months @ firm.volatility**2)
    risk = share * (1 + REQUIRED_WEIGHT * required) / MOST_CONSUMPTION_RISK

    # Moves to a copy of the same state are no moves at all.
    differs = (chain.drift[:, None] != chain.drift) | (
        chain.volatility[:, None] != chain.volatility
    )
    usual, kept = ((each.transition * differs * ~crises).sum(axis=1) for each in (chain, sample))
    calm = visited & ~crises & (usual > 0)
    tilt = (np.abs(kept[calm] / usual[calm] - 1).max(initial=0) / MOST_TILT) ** 2
    if risk + tilt <= 1:
        return ""
    if risk > tilt:
        return f"{share:.0%} of the variance of earnings comes from consumption shocks"
    return "the post-war sample changes the lengths of booms or recessions too much"

"""How the economy moves within a sample, as a chain that the forward equation can use.

The post-war sample keeps the blocks whose worst decline lies in a window: those within its upper
bound, less those within its lower bound. Keeping them changes three things.

- States follow one another at other rates, and consumption shocks no longer average zero.
- Crises are cut short, so their lengths are not geometric.
- A block needs one decline as deep as the window. Crises that supply it come about once a block,
  more regularly than the others, which come at random.
"""

from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.markov import stationary
from crisislab.core.numerics.memo import remember
from crisislab.core.spec.parameters import Values

from ..economy import Chain, read_chain
from .declines import RAREST_SPELL, Counts, WithinBound
from .history import BLOCK, FALL_MARGIN, TRIES_PER_BLOCK, no_sample

LEAST_MONTHS = 1e-12
"""A state with fewer expected months in a block than this is taken as never visited."""


class Spells(NamedTuple):
    """One kind of crisis."""

    per_block: float
    lasting: Array
    """The probability that one lasts more than 0, 1, 2, … months."""
    shocks: Array
    """The mean standardised consumption shock in each state."""


class SampleChain(NamedTuple):
    """The states and consumption shocks of a sample."""

    transition: Array
    shocks: Array
    """The mean standardised consumption shock in each state."""
    months: Array
    """The expected months of a block in each state."""
    kept: float = 1.0
    """The share of all blocks that the sample keeps."""
    incidental: Spells | None = None
    """Crises that come at random. With none, the chain alone gives their lengths."""
    required: Spells | None = None
    """Crises that give their block its worst decline."""


def sample_chain(values: Values) -> SampleChain:
    """It depends on the consumption section alone, so most edits find it remembered."""
    keys = [key for key in values if key.startswith("consumption.")]
    consumption = Values({key: values[key] for key in keys})
    if values["simulation.sample"] == "postwar":
        return _postwar(consumption, values.number("simulation.worst_fall"))
    return population_chain(read_chain(consumption))


def population_chain(chain: Chain) -> SampleChain:
    return SampleChain(chain.transition, np.zeros_like(chain.drift), BLOCK * chain.shares)


def bounds(fall: float) -> tuple[float, float]:
    """The window of the worst decline, in logs."""
    low, high = -np.log1p(-np.minimum([fall - FALL_MARGIN, fall + FALL_MARGIN], 1 - 1e-9))
    return float(low), float(high)


@remember(16)
def _postwar(values: Values, fall: float) -> SampleChain:
    chain, (low, high) = read_chain(values), bounds(fall)
    upper, lower = WithinBound(chain, high), WithinBound(chain, low) if low > 0 else None
    endings = (upper.endings - (lower.endings if lower else 0)).clip(0)
    accepted = endings.sum(axis=1)
    kept = float(chain.shares @ accepted)
    if kept < 1 / TRIES_PER_BLOCK:
        raise no_sample(fall, f"a share of {kept:.1g}")
    # Each block is drawn from the last one's final state until one is kept.
    accepted = accepted.clip(np.finfo(float).tiny)
    starts = stationary(endings / accepted[:, None]) / accepted
    wide = upper.counts(starts)
    narrow = lower.counts(starts) if lower else Counts(*(0 * each for each in wide))
    counts = Counts(*map(np.subtract, wide, narrow))

    moves = counts.moves.clip(0)
    months = moves.sum(axis=1)
    visited = months > LEAST_MONTHS
    months = np.where(visited, months, 1.0)
    transition = np.where(visited[:, None], moves / months[:, None], chain.transition)
    plain = SampleChain(transition, visited * counts.shocks / months, visited * months, kept)
    return _with_spells(plain, chain, counts, _required(wide, narrow))


def _required(wide: Counts, narrow: Counts) -> Counts:
    """The part of the counts that the lower bound forces on a block.

    If declines within the window came at the rate λ per block, a kept block would have a Poisson
    number of them, but at least one. That is, to its second moment, one with probability
    λ·√(S₁S₀)/(S₁ − S₀) and a Poisson number more, where S₁ and S₀ are the shares of blocks within
    the two bounds. And λ is the difference between the means within the two.
    """
    ratio = np.sqrt(narrow.blocks / wide.blocks)
    inverse = 1 / ratio if ratio > 0 else 0.0
    return Counts(*(ratio * a - inverse * b for a, b in zip(wide, narrow, strict=True)))


def _with_spells(plain: SampleChain, chain: Chain, counts: Counts, required: Counts) -> SampleChain:
    crises, lengths = chain.crises, np.arange(1, BLOCK + 1)
    if not plain.months[crises].any() or not plain.months[~crises].any():
        return plain
    # A crisis that straddles two blocks is one crisis, not two.
    heads, tails = counts.heads.clip(0), counts.tails.clip(0)
    joined = np.convolve(np.trim_zeros(tails, "b"), heads)[:BLOCK] if tails.any() else 0 * tails
    mending = joined / max(heads.sum(), LEAST_MONTHS) - tails - np.r_[heads[1:], 0]
    every = (counts.spells + mending).clip(0)
    forced = (required.spells + mending).clip(0, every)

    # Shocks are shared out by months: the incidental crises have those of blocks with no window.
    share = plain.months * crises / plain.months[crises].sum()
    free_months = share * ((counts.spells - required.spells) @ lengths)
    free = ((counts.shocks - required.shocks) / free_months.clip(LEAST_MONTHS)).clip(-1, 1) * crises
    rest = counts.shocks - free * share * ((every - forced) @ lengths)
    pinned = (rest / (share * (forced @ lengths)).clip(LEAST_MONTHS)).clip(-3, 3) * crises
    return plain._replace(incidental=_kind(every - forced, free), required=_kind(forced, pinned))


def _kind(by_length: Array, shocks: Array) -> Spells:
    lasting = by_length[::-1].cumsum()[::-1]
    if lasting[0] <= 0:
        return Spells(0.0, np.ones(1), shocks)
    return Spells(
        lasting[0], lasting[lasting > 100 * RAREST_SPELL * lasting[0]] / lasting[0], shocks
    )

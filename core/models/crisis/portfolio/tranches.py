"""The tranches of a portfolio, by simulation.

The legs of the index are the sums of those of its firms, which are exact. So they serve as control
variates, and the tranches' legs then add up to the index's exactly.
"""

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.sampling import side_by_side, stack_ratio, stacked

from ..economy import MONTHS
from .defaults import simulate
from .losses import Experiment, Outcomes
from .paths import Paths


def price_tranches(actual: Outcomes, risk_neutral: Experiment, edges: Array) -> Array:
    """The stack of the par spread and the expected losses under P and Q, as fractions.

    A par spread is 12 × the price of the losses ÷ the price of the notional left in each month.
    Shape (layers, the tranches and then the index, 3).
    """
    book, year = risk_neutral.book, risk_neutral.months // MONTHS - 1
    exact = book.priced.protection, book.priced.premium, book.priced.loss_q, book.priced.loss
    protection, premium, loss_q, loss_p = (book.mean(each)[year] for each in exact)
    taken = actual.weights[..., None] * tranche_losses(actual.losses, edges)
    legs = tranche_legs(risk_neutral, edges)
    widths = np.append(np.diff(edges), 1.0)
    spreads = stack_ratio(
        _summing_to(legs[:, :, 0], protection), _summing_to(legs[:, :, 1], premium)
    )
    losses = _summing_to(taken, loss_p), _summing_to(legs[:, :, 2], loss_q)
    return side_by_side([MONTHS * spreads, *(each / widths for each in losses)])


def tranche_losses(losses: Array, edges: Array) -> Array:
    """The loss of each tranche, as a share of the whole portfolio; the tranches are a last axis."""
    return np.diff(np.minimum(losses[..., None], edges[1:]), prepend=0.0)


def _summing_to(figures: Array, total: float) -> Array:
    """The stack of the tranches' means, and then of `total`, the exact mean of their sum.

    Each is corrected by its regression on that sum. The figures have the shape (batches, paths,
    tranches). Where so few paths have a loss that a correction would turn a mean negative, the
    means are scaled to the total instead.
    """
    sums = figures.sum(axis=-1)
    centred, means, error = sums - sums.mean(), figures.mean(axis=1), sums.mean(axis=1) - total
    if variance := np.sum(centred**2):
        stack = stacked(means - np.outer(error, np.tensordot(centred, figures, 2) / variance))
        if (stack[0] * total < 0).any():
            stack = total * stack_ratio(stacked(means), stacked(sums.mean(axis=1))[:, None])
    else:
        stack = stacked(means)
    return np.column_stack((stack, np.append(total, np.zeros(len(stack) - 1))))


def tranche_legs(experiment: Experiment, edges: Array) -> Array:
    """On each risk-neutral path, each tranche's discounted losses, its discounted notional summed
    over the months, and its loss at the horizon; shape (batches, paths, 3, tranches)."""
    discount = experiment.book.credit.firm.economy.discount

    def work(paths: Paths, places: IntArray) -> Array:
        lost, defaulted, *_ = simulate(experiment.rules, paths, places)
        return _legs(lost, defaulted, discount[paths.states], edges)

    return np.array([np.concatenate(batch) for batch in experiment.by_batch(work)])


@kernel
def _legs(lost: Array, defaulted: Array, discounts: Array, edges: Array) -> Array:
    """Losses eat the tranches from below and recoveries from above. The premium is paid on what
    is left at the end of each month."""
    legs = np.zeros((len(lost), 3, len(edges) - 1))
    for path in range(len(lost)):
        for k in range(len(edges) - 1):
            low, high, factor, before = edges[k], edges[k + 1], 1.0, 0.0
            for month in range(lost.shape[1]):
                loss, top = lost[path, month], 1 - defaulted[path, month] + lost[path, month]
                taken = min(loss, high) - (min(loss, low) if k else 0.0)
                legs[path, 0, k] += factor * (taken - before)
                if month:
                    legs[path, 1, k] += factor * (min(top, high) - min(top, low) - taken)
                factor, before = factor * discounts[path, month], taken
            legs[path, 2, k] = before
    return legs

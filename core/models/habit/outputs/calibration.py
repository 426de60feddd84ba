"""What the parameters imply for disasters and default: the derived entries of Table 1."""

import math
from collections.abc import Iterator

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.results.tables import MODEL, PAPER, Row, Table
from crisislab.core.spec.units import PERCENT, Unit

from ..bonds import Rating
from ..economy import Economy
from .view import View

FINE_PERCENT = Unit("%", 3)
RATIO = Unit("", 2)
HORIZON = 5
"""The paper calibrates to cumulative default rates over this many years."""


def calibration(job: Job) -> Table:
    view = View.read(job.values)
    by_rating = (each for rating in view.ratings for each in _rating(view.economy, rating))
    rows, values = zip(*_disasters(view.economy), *by_rating, strict=True)
    return Table("What the parameters imply", rows, (MODEL, PAPER), np.array(values))


def _disasters(economy: Economy) -> Iterator[tuple[Row, float]]:
    size = economy.disaster_size
    definition = "The decline in consumption in a disaster."
    yield (
        Row("disaster_fall", "Decline in a disaster", PERCENT, definition),
        -100 * math.expm1(size),
    )
    definition = "The loss rate after a disaster, L̄ − αL J; above 100%, recovery is negative."
    loss = 100 * (economy.mean_loss - economy.loss_sensitivity * size)
    yield Row("disaster_loss", "Loss in a disaster", PERCENT, definition), loss
    at_zero, at_one = economy.intensity_ratio(np.array([0.0, 1.0]))
    definition = "The intensity ratio Q = exp(−J)(1 − α(1 − βS)J) is linear in S: this is its "
    yield (
        Row("ratio_intercept", "Intensity Q/P at S = 0", RATIO, f"{definition}intercept."),
        at_zero,
    )
    yield Row("ratio_slope", "Slope of Q/P in S", RATIO, f"{definition}slope."), at_one - at_zero


def _rating(economy: Economy, rating: Rating) -> Iterator[tuple[Row, float]]:
    name, rate = rating.name, economy.disaster_rate
    definition = f"The actual probability of default within {HORIZON} years."
    probability = 100 * rating.default_probability(HORIZON)
    yield (
        Row(f"pd_{name}", f"{name} default (P), {HORIZON}-year", FINE_PERCENT, definition),
        probability,
    )
    definition = "λ⊥ = λ − λs: the annual intensity of the disasters that a firm survives."
    survived = 100 * (rate - rating.systematic)
    yield (
        Row(f"survived_{name}", f"{name} disasters survived, annual", FINE_PERCENT, definition),
        survived,
    )
    definition = (
        "The correlation of defaults with disasters, λs/√(λ(λs + λi)), equation (12) of the paper; "
        "blank if either never occurs."
    )
    scale = math.sqrt(rate * rating.intensity)
    correlation = 100 * rating.systematic / scale if scale else math.nan
    yield Row(f"correlation_{name}", f"{name} correlation", PERCENT, definition), correlation

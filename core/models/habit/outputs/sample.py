"""A job's sample from the stationary distribution, and moments over it with their errors."""

import math

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import BLANK, Simulated, batch_mean

from ..economy import Economy, State
from ..simulation import CHAINS, SampleDesign, stationary_sample

MOST_UNPRICED = 0.05
"""A mean is blank if a larger share of states has no price, since it would be unrepresentative."""
COARSE_STEP = 0.5
"""While (α²σ² + k) dt is below this, the time step moves the mean surplus ratio by under 1%."""


def sample(job: Job) -> State:
    return sample_of(job, Economy.read(job.values))


def sample_of(job: Job, economy: Economy, part: int = 0, parts: int = 1) -> State:
    """The sample of any economy, on the job's random numbers, as one of several to be drawn."""

    def report(done: float) -> None:
        job.report((part + done) / parts, "Simulating")

    return stationary_sample(economy, SampleDesign.read(job.values), report)


def sample_note(job: Job, what: str = "") -> str:
    """The note of a table whose figures, or those named by `what`, are means over the sample."""
    design = SampleDesign.read(job.values)
    burn_in = design.burn_in_years(Economy.read(job.values))
    return (
        f"Simulated{what}: {design.years:,} years in {CHAINS} chains, each after a burn-in of "
        f"{burn_in:,} years; seed {design.seed}."
    )


def step_warnings(job: Job) -> tuple[str, ...]:
    economy, steps = Economy.read(job.values), SampleDesign.read(job.values).steps_per_year
    speed = (economy.habit_sensitivity * economy.volatility) ** 2 + economy.habit_reversion
    if speed / steps <= COARSE_STEP:
        return ()
    needed = math.ceil(speed / COARSE_STEP)
    return (f"Means are biased: raise simulation.steps_per_year from {steps} to {needed}.",)


def mean(numbers: Array) -> Simulated:
    """The mean of numbers of shape (chains, years), leaving out blanks."""
    known = ~np.isnan(numbers)
    if known.mean() < 1 - MOST_UNPRICED:
        return BLANK
    level = numbers.flat[np.argmax(known)]  # Taken out first, so that a constant comes back exact.
    by_chain = np.where(known, numbers - level, 0).mean(axis=1) / known.mean()
    return batch_mean(by_chain)._replace(value=float(level + by_chain.mean()))


def standard_deviation(numbers: Array) -> Simulated:
    """The standard deviation, with its standard error by the delta method."""
    variance = mean((numbers - mean(numbers).value) ** 2)
    root = math.sqrt(variance.value)
    return variance.times(1 / (2 * root) if root else 0.0)._replace(value=root)


def ratio(above: Array, below: Array) -> Simulated:
    """The ratio of two means; blank if the second is zero."""
    scale = mean(below).value
    if not scale:
        return BLANK
    value = mean(above).value / scale
    return mean(above - value * below).times(1 / scale)._replace(value=value)

"""What several of the model's tables share."""

from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import Unit

from .. import pipeline
from ..economy import MONTHS
from ..parameters import AVERAGE
from ..pricing.options import LOWEST_STRIKE, MONEYNESS
from ..sample.panel import BATCH_YEARS, FEWEST_BATCHES
from ..sample.sample import Sample

YEARS = tuple(range(1, 11))
MATURITIES = [MONTHS * years for years in YEARS]
FEW_MONTHS = 100 * MONTHS
"""A mean over fewer months than this rests on a handful of episodes."""
MONEYNESS_AXIS = "Strike, s.d. from the share price"
STRIKES_HELP = (
    "A strike of m s.d. is the share price times 1 + m·σ, with σ the monthly at-the-money "
    f"volatility, and never below {LOWEST_STRIKE:g} times it."
)


def moneyness_rows(unit: Unit) -> tuple[Row, ...]:
    """Keyed by tenths of a standard deviation, since a key has no dot: `minus_15` is −1.5."""
    return tuple(
        Row(f"{'minus' if m < 0 else 'plus'}_{abs(10 * m):02.0f}", f"{m:+.1f} s.d.", unit)
        if m
        else Row("atm", "At the money", unit)
        for m in MONEYNESS
    )


def state_columns(job: Job) -> tuple[Column, ...]:
    states = job.values.texts("consumption.states")
    return tuple(Column(state, state[0].upper() + state[1:]) for state in states)


def state_and_average_columns(job: Job) -> tuple[Column, ...]:
    return (*state_columns(job), Column(AVERAGE, "Average", help="Over all firm-months."))


def by_state_and_average(sample: Sample, variables: Array) -> Array:
    """The stack of means, in percent; shape (layers, variables, columns)."""
    by_state = [sample.means_in(state, variables) for state in range(len(sample.whole.weights))]
    return 100 * np.stack((*by_state, sample.means(variables)), axis=-1)


def over_sample(job: Job, table: Table, stack: Array) -> Table:
    """The table with its figures, and with what a reader must know of the sample behind them."""
    reason = job.once(pipeline.why_simulated)
    if reason is not None:
        table = simulated(job, table)
    warnings = (*table.warnings, *policy_warnings(job), *filter(None, [reason]))
    return replace(table, warnings=warnings).with_sampling(stack)


def simulated(job: Job, table: Table) -> Table:
    """The table, saying that it comes from the simulated panel."""
    years, firms, burn_in, seed = (
        job.values.integer(f"simulation.{key}") for key in ("years", "firms", "burn_in", "seed")
    )
    note = (
        f"Simulated: {firms:,} firms for {years:,} years after a burn-in of {burn_in}; seed {seed}."
    )
    enough, warnings = FEWEST_BATCHES * BATCH_YEARS, table.warnings
    if years < enough:
        doubt = "the standard errors are imprecise and probably too small"
        warnings = (*warnings, f"With under {enough:,} years, {doubt}.")
    return replace(table, notes=(*table.notes, note), warnings=warnings)


def rare_state_notes(job: Job) -> tuple[str, ...]:
    sample, notes = job.once(pipeline.sample), []
    length = MONTHS * job.values.integer("simulation.years")
    for state, share in zip(
        job.values.texts("consumption.states"), sample.whole.state_shares, strict=True
    ):
        if not share:
            notes.append(
                f"The sample never enters the {state} state: its column is for all the sample's "
                "firms in the month they are moved there."
            )
        elif not sample.is_exact and (months := round(share * length)) < FEW_MONTHS:
            notes.append(
                f"The {state} column is imprecise: the sample has only {months} such months."
            )
    return tuple(notes)


def policy_warnings(job: Job) -> tuple[str, ...]:
    if job.once(pipeline.solution).single_threshold:
        return ()
    return (
        "Firms would also gain by issuing debt in a band below an issuance threshold. The model "
        "allows one threshold per state, and these figures keep to that.",
    )

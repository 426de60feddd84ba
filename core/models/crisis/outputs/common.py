"""What several of the model's tables share."""

from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.tables import Column, Row
from crisislab.core.spec.units import Unit

from .. import pipeline
from ..economy import MONTHS
from ..parameters import AVERAGE
from ..pricing.options import LOWEST_STRIKE, MONEYNESS
from ..sample.panel import BATCH_YEARS, FEWEST_BATCHES, Panel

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


class Means(NamedTuple):
    """In percent; shape (variables, columns)."""

    values: Array
    errors: Array


def by_state_and_average(panel: Panel, variables: Array) -> Means:
    states = range(len(panel.whole.weights))
    values = [
        *(panel.whole.given(s).means(variables) for s in states),
        panel.whole.means(variables),
    ]
    errors = [panel.errors(variables, state) for state in (*states, None)]
    return Means(100 * np.column_stack(values), 100 * np.column_stack(errors))


def rare_state_notes(job: Job) -> tuple[str, ...]:
    shares, notes = job.once(pipeline.panel).whole.state_shares, []
    for state, share in zip(job.values.texts("consumption.states"), shares, strict=True):
        months = round(share * job.once(pipeline.design).months)
        if not months:
            notes.append(
                f"The sample never enters the {state} state: its column is for all the sample's "
                "firms in the month they are moved there."
            )
        elif months < FEW_MONTHS:
            notes.append(
                f"The {state} column is imprecise: the sample has only {months} such months."
            )
    return tuple(notes)


def short_sample_warnings(job: Job) -> tuple[str, ...]:
    enough = FEWEST_BATCHES * BATCH_YEARS
    if job.values.integer("simulation.years") >= enough:
        return ()
    return (
        f"With under {enough:,} years, the standard errors are imprecise and probably too small.",
    )


def policy_warnings(job: Job) -> tuple[str, ...]:
    if job.once(pipeline.solution).single_threshold:
        return ()
    return (
        "Firms would also gain by issuing debt in a band below an issuance threshold. The model "
        "allows one threshold per state, and these figures keep to that.",
    )

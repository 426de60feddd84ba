"""Credit by maturity and by leverage: CDS rates, default probabilities and loss rates."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import stack_ratio
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP

from .. import pipeline
from ..capital_structure.mesh import Points
from ..economy import MONTHS
from ..portfolio.coverage import coverage_at, usual_issue_state
from ..pricing.credit import BENCHMARK_MATURITY, LONGEST_MATURITY, MEASURES, Measure
from .common import (
    MATURITIES,
    YEARS,
    by_state_and_average,
    over_sample,
    rare_state_notes,
    state_and_average_columns,
    state_columns,
)

LEVERAGES = np.arange(1, 81)
"""The leverages of the charts, in percent. Tables show every fifth."""
MEASURE_COLUMNS = (Column("p", "Actual"), Column("q", "Risk-neutral"))


def spreads(job: Job) -> Table:
    prices, columns = job.once(pipeline.prices), state_and_average_columns(job)
    stack = by_state_and_average(job.once(pipeline.sample), prices.cds_curve)
    chart = column_chart("CDS by maturity", "Years", "bp", YEARS, columns, 100 * stack[0])
    table = Table(
        "CDS rates",
        maturity_rows(YEARS, PERCENT_AS_BP),
        columns,
        charts=(chart, _cds_chart(job)),
        row_title="Maturity",
        notes=rare_state_notes(job),
    )
    return over_sample(job, table, stack)


def defaults(job: Job) -> Table:
    prices, sample = job.once(pipeline.prices), job.once(pipeline.sample)
    stacks = [
        by_state_and_average(
            sample, prices.credit.default_probability(m, sample.grid.points, MATURITIES)
        )
        for m in MEASURES
    ]
    by_state = state_and_average_columns(job)
    actual, neutral = (stack[..., -1:] for stack in stacks)
    columns = [*MEASURE_COLUMNS, Column("q_over_p", "Q over P", NUMBER)]
    averages = np.hstack((actual[0], neutral[0]))
    charts = [column_chart("Default probability", "Years", "%", YEARS, MEASURE_COLUMNS, averages)]
    for measure, stack in zip("PQ", stacks, strict=True):
        columns += [
            Column(f"{c.key}_{measure.lower()}", f"{c.label}, {measure}") for c in by_state[:-1]
        ]
        charts.append(
            column_chart(f"By state, under {measure}", "Years", "%", YEARS, by_state, stack[0])
        )
    table = Table(
        "Default probabilities",
        maturity_rows(YEARS, PERCENT),
        tuple(columns),
        charts=tuple(charts),
        row_title="Within",
        notes=rare_state_notes(job),
    )
    parts = (actual, neutral, stack_ratio(neutral, actual), *(stack[..., :-1] for stack in stacks))
    return over_sample(job, table, np.concatenate(parts, axis=-1))


def losses(job: Job) -> Table:
    credit, sample = job.once(pipeline.prices).credit, job.once(pipeline.sample)
    months = np.arange(1, LONGEST_MATURITY + 1)
    by_batch = [
        pipeline.boundary_loss(credit, sample.state_shares, m, list(months)) for m in MEASURES
    ]
    stack = 100 * sample.estimate(np.stack(by_batch, axis=-1))
    chart = column_chart(
        "Loss given default", "Years ahead", "%", months / MONTHS, MEASURE_COLUMNS, stack[0]
    )
    rows = (Row("1m", "1-month", PERCENT), *maturity_rows(YEARS, PERCENT))
    table = Table("Loss rates", rows, MEASURE_COLUMNS, charts=(chart,), row_title="Horizon")
    return over_sample(job, table, stack[:, np.subtract([1, *MATURITIES], 1)])


def _at_leverages(job: Job, measure: Measure) -> Array:
    """Five-year default probabilities or, if `priced`, CDS rates. They are in percent, and blank
    outside the thresholds; shape (leverages, states)."""
    solution, credit = job.once(pipeline.solution), job.once(pipeline.prices).credit
    issued, count = usual_issue_state(solution), len(solution.issues)
    x = np.concatenate(
        [coverage_at(solution.claims, LEVERAGES / 100, state, issued) for state in range(count)]
    )
    alive = ~np.isnan(x)
    points = Points(x[alive], np.repeat(np.arange(count), len(LEVERAGES))[alive])
    values = np.full(len(x), np.nan)
    if measure == "priced":
        values[alive] = credit.cds(points, [BENCHMARK_MATURITY])[issued, :, 0]
    else:
        values[alive] = credit.default_probability(measure, points, [BENCHMARK_MATURITY])[:, 0]
    return 100 * values.reshape(count, -1).T


def _cds_chart(job: Job) -> Chart:
    rates = 100 * _at_leverages(job, "priced")
    return column_chart(
        "5-year CDS by leverage", "Leverage, %", "bp", LEVERAGES, state_columns(job), rates
    )


def leverage(job: Job) -> Table:
    states = state_columns(job)
    values = [_at_leverages(job, "priced"), *(_at_leverages(job, m) for m in MEASURES)]
    kinds = (("cds", "CDS", PERCENT_AS_BP), ("pd_p", "PD P", PERCENT), ("pd_q", "PD Q", PERCENT))
    columns = tuple(
        Column(f"{key}_{state.key}", f"{label}, {state.key}", unit)
        for key, label, unit in kinds
        for state in states
    )
    charts = [
        column_chart(
            f"5-year default under {measure}", "Leverage, %", "%", LEVERAGES, states, chances
        )
        for measure, chances in zip("PQ", values[1:], strict=True)
    ]
    shown = LEVERAGES % 5 == 0
    issued = states[usual_issue_state(job.once(pipeline.solution))].key
    return Table(
        "Five-year credit by leverage",
        tuple(Row(f"leverage_{percent}", f"{percent}%") for percent in LEVERAGES[shown]),
        columns,
        np.hstack(values)[shown],
        (_cds_chart(job), *charts),
        row_title="Leverage",
        notes=(
            f"Debt was last issued in the {issued} state. A cell is blank where a firm would "
            "issue debt or default at once.",
        ),
    )

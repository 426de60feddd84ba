"""Credit by maturity and by leverage: CDS rates, default probabilities and loss rates."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP

from .. import pipeline
from ..capital_structure.mesh import Points
from ..economy import MONTHS
from ..portfolio.matching import coverage_at, usual_issue_state
from ..pricing.credit import BENCHMARK_MATURITY, LONGEST_MATURITY, MEASURES
from .common import (
    MATURITIES,
    YEARS,
    by_state_and_average,
    policy_warnings,
    rare_state_notes,
    state_and_average_columns,
    state_columns,
)

LEVERAGES = np.arange(1, 81)
"""The leverages of the charts, in percent. Tables show every fifth."""
MEASURE_COLUMNS = (Column("p", "Actual"), Column("q", "Risk-neutral"))


def spreads(job: Job) -> Table:
    prices, columns = job.once(pipeline.prices), state_and_average_columns(job)
    rates = prices.credit.cds(prices.grid.points, MATURITIES)
    values, errors = by_state_and_average(job.once(pipeline.panel), rates)
    return Table(
        "CDS rates",
        maturity_rows(YEARS, PERCENT_AS_BP),
        columns,
        values,
        (
            column_chart("CDS by maturity", "Years", "bp", YEARS, columns, 100 * values),
            _cds_chart(job),
        ),
        row_title="Maturity",
        notes=rare_state_notes(job),
        warnings=policy_warnings(job),
        errors=errors,
    )


def defaults(job: Job) -> Table:
    prices, panel = job.once(pipeline.prices), job.once(pipeline.panel)
    credit, points = prices.credit, prices.grid.points
    chances, errors = zip(
        *(
            by_state_and_average(panel, credit.default_probability(m, points, MATURITIES))
            for m in MEASURES
        ),
        strict=True,
    )
    by_state = state_and_average_columns(job)
    actual, neutral = (values[:, -1] for values in chances)
    ratio = neutral / np.where(actual > 0, actual, np.nan)
    columns = [*MEASURE_COLUMNS, Column("q_over_p", "Q over P", NUMBER)]
    charts = [
        column_chart(
            "Default probability", "Years", "%", YEARS, MEASURE_COLUMNS, np.c_[actual, neutral]
        )
    ]
    for measure, values in zip("PQ", chances, strict=True):
        columns += [
            Column(f"{c.key}_{measure.lower()}", f"{c.label}, {measure}") for c in by_state[:-1]
        ]
        charts.append(
            column_chart(f"By state, under {measure}", "Years", "%", YEARS, by_state, values)
        )
    return Table(
        "Default probabilities",
        maturity_rows(YEARS, PERCENT),
        tuple(columns),
        _side_by_side(chances, ratio),
        tuple(charts),
        row_title="Within",
        notes=rare_state_notes(job),
        errors=_side_by_side(errors, np.full_like(ratio, np.nan)),
    )


def _side_by_side(by_measure: tuple[Array, ...], ratio: Array) -> Array:
    """Each measure's average, the ratio, and then each measure's states."""
    averages, states = zip(*((each[:, -1], each[:, :-1]) for each in by_measure), strict=True)
    return np.column_stack((*averages, ratio, *states))


def losses(job: Job) -> Table:
    credit, shares = (
        job.once(pipeline.prices).credit,
        job.once(pipeline.panel).whole.by_issue_and_state,
    )
    months = np.arange(1, LONGEST_MATURITY + 1)
    values = 100 * np.column_stack(
        [pipeline.boundary_loss(credit, shares, m, list(months)) for m in MEASURES]
    )
    chart = column_chart(
        "Loss given default", "Years ahead", "%", months / MONTHS, MEASURE_COLUMNS, values
    )
    rows = (Row("1m", "1-month", PERCENT), *maturity_rows(YEARS, PERCENT))
    shown = values[np.subtract([1, *MATURITIES], 1)]
    return Table("Loss rates", rows, MEASURE_COLUMNS, shown, (chart,), row_title="Horizon")


def _at_leverages(job: Job) -> Array:
    """Five-year CDS rates and default probabilities under P and Q, in percent and blank outside
    the thresholds; shape (3, leverages, states)."""
    solution, credit = job.once(pipeline.solution), job.once(pipeline.prices).credit
    issued, count = usual_issue_state(solution), len(solution.issues)
    x = np.concatenate(
        [coverage_at(solution.claims, LEVERAGES / 100, state, issued) for state in range(count)]
    )
    alive = ~np.isnan(x)
    points = Points(x[alive], np.repeat(np.arange(count), len(LEVERAGES))[alive])
    values = np.full((3, len(x)), np.nan)
    values[0, alive] = credit.cds(points, [BENCHMARK_MATURITY])[issued, :, 0]
    for row, measure in zip(values[1:], MEASURES, strict=True):
        row[alive] = credit.default_probability(measure, points, [BENCHMARK_MATURITY])[:, 0]
    return 100 * values.reshape(3, count, -1).transpose(0, 2, 1)


def _cds_chart(job: Job) -> Chart:
    rates = 100 * job.once(_at_leverages)[0]
    return column_chart(
        "5-year CDS by leverage", "Leverage, %", "bp", LEVERAGES, state_columns(job), rates
    )


def leverage(job: Job) -> Table:
    values, states = job.once(_at_leverages), state_columns(job)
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
        np.hstack(list(values))[shown],
        (_cds_chart(job), *charts),
        row_title="Leverage",
        notes=(
            f"Debt was last issued in the {issued} state. A cell is blank where a firm would "
            "issue debt or default at once.",
        ),
    )

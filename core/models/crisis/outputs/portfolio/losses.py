"""The portfolio's losses under the actual probabilities, and who bears their tail."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.crisis.portfolio import steps
from crisislab.core.models.crisis.portfolio.losses import Outcomes, tail_losses
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import side_by_side, stack_ratio, stacked
from crisislab.core.results.charts import Chart, bars, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import PERCENT, Unit

from .common import (
    STARTS,
    book_warnings,
    exact_at_horizon,
    matching_note,
    simulated_note,
    with_errors,
)

TAIL, FAR_TAIL = 0.99, 0.999
ROWS = (
    Row("mean", "Mean", Unit("%", 3), "The expected loss. It is exact."),
    Row("var_99", "99% value at risk", PERCENT, "The loss that is exceeded one time in 100."),
    Row("es_99", "99% shortfall", PERCENT, "The mean loss in the worst 1% of outcomes."),
    Row("var_999", "99.9% value at risk", PERCENT, "The loss that is exceeded one time in 1,000."),
)
BANDS = np.array([0, 1, 3, 7, 15, 30, 50])
"""The edges of the histogram, in percent."""
LEVELS = np.linspace(90, 99.9, 34)
SHARE_COLUMNS = (
    Column("weight", "Weight", PERCENT, "Its share of the portfolio."),
    Column("mean", "Of mean loss", PERCENT, "Its share of the expected loss, from today's state."),
    *with_errors(
        Column("today", "Of tail loss", PERCENT, "Its share of the loss in the worst 1%."),
        Column("crisis", "Of tail, crisis", PERCENT, "The same, if a crisis begins now."),
    ),
)
MOST_BARS = 12


def _outcomes(job: Job) -> list[Outcomes]:
    """From today's state, and from a crisis."""
    return [job.once(steps.losses_today), job.once(steps.losses_in_crisis)]


def portfolio(job: Job) -> Table:
    book, both = job.once(steps.book), job.once(_outcomes)
    stacks = []
    for found, by_year in zip(both, (book.priced.loss, book.priced.loss_in_crisis), strict=True):
        stack = np.column_stack((found.tail(TAIL), found.tail(FAR_TAIL)[:, 0]))
        stacks.append(np.insert(stack, 0, 0.0, axis=1))
        stacks[-1][0, 0] = exact_at_horizon(job, book, by_year)
    years = job.values.integer("portfolio.years")
    table = Table(
        f"The portfolio's loss over {years} year{'s' * (years > 1)}",
        ROWS,
        with_errors(*STARTS),
        charts=(_histogram(both), _tails(both)),
        notes=(
            f"Actual losses on face value, in percent of a portfolio of {len(book.held):,} firms.",
            simulated_note(job),
            matching_note(job),
        ),
        warnings=book_warnings(job, book),
    )
    return table.with_sampling(100 * side_by_side(stacks))


def _histogram(both: Sequence[Outcomes]) -> Chart:
    inner = (f"{low}–{high}%" for low, high in pairwise(BANDS))
    heights = (
        bars(start.label, -100 * np.diff(np.r_[1, each.exceeding(BANDS / 100).clip(max=1), 0]))
        for start, each in zip(STARTS, both, strict=True)
    )
    names = ("None", *inner, f"Over {BANDS[-1]}%")
    return Chart(
        "The distribution of the loss", "Loss", "Probability, %", (*heights,), "bar", names
    )


def _tails(both: Sequence[Outcomes]) -> Chart:
    lines = (
        series(start.label, LEVELS, 100 * each.quantiles(LEVELS / 100))
        for start, each in zip(STARTS, both, strict=True)
    )
    return Chart("Value at risk", "Confidence level, %", "Loss, %", tuple(lines))


def _shares(job: Job) -> Array:
    """The stack of each firm's shares, in percent; shape (layers, firms, `SHARE_COLUMNS`)."""
    book, stacks = job.once(steps.book), []
    weights = book.weights[book.held]
    means = weights * book.priced.loss[book.held, job.values.integer("portfolio.years") - 1]
    parts = [weights[None], means[None]]
    for crisis, found in enumerate(job.once(_outcomes)):
        experiment = steps.experiment(job, book, "actual", crisis=bool(crisis))
        parts.append(stacked(tail_losses(experiment, found.tail(TAIL)[0, 0])))
    for part in parts:
        stack = np.full((len(part), len(book.weights)), np.nan)
        stack[:, book.held] = stack_ratio(part, part.sum(axis=1, keepdims=True))
        stacks.append(stack)
    return 100 * side_by_side(stacks)


def _share_table(job: Job, what: str, names: Sequence[str], stack: Array) -> Table:
    largest = np.argsort(-np.nan_to_num(stack[0, :, 2]), kind="stable")[:MOST_BARS]
    heights = (bars("Weight", stack[0, largest, 0]), bars("Tail loss", stack[0, largest, 2]))
    labels = tuple(names[index] for index in largest)
    tail = f"The tail is the outcomes whose loss is at least the {TAIL:.0%} value at risk."
    table = Table(
        f"Each {what}'s share of the loss",
        tuple(Row(name, name) for name in names),
        SHARE_COLUMNS,
        charts=(Chart("The largest shares of the tail loss", "", "%", heights, "bar", labels),),
        row_title=what.capitalize(),
        notes=(tail, simulated_note(job), matching_note(job)),
        warnings=book_warnings(job, job.once(steps.book)),
    )
    return table.with_sampling(stack)


def tail_by_firm(job: Job) -> Table:
    return _share_table(job, "firm", job.once(steps.firms).names, job.once(_shares))


def tail_by_group(job: Job) -> Table:
    file, shares = job.once(steps.firms), job.once(_shares)
    groups = np.array(file.groups or ["All firms"] * len(file.names))
    names = list(dict.fromkeys(groups.tolist()))
    stack = np.stack([_total(shares[:, groups == name]) for name in names], axis=1)
    table = _share_table(job, "group", names, stack)
    notes = () if file.groups else ("The file has no column headed group.",)
    return replace(table, notes=(*notes, *table.notes))


def _total(shares: Array) -> Array:
    """Over the firms; blank only if all of them are."""
    return np.where(np.isnan(shares[:1]).all(axis=1), np.nan, np.nansum(shares, axis=1))

"""The portfolio in each counterfactual: the same firms, and firms matched afresh."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from crisislab.core.engine.counterfactuals import ByCounterfactual, across_counterfactuals
from crisislab.core.engine.job import Job
from crisislab.core.models.crisis.economy import MONTHS
from crisislab.core.models.crisis.portfolio import steps
from crisislab.core.models.crisis.portfolio.book import Book
from crisislab.core.models.crisis.portfolio.losses import outcomes
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import Simulated
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Row, Table
from crisislab.core.spec.model import Policies
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

from . import losses
from .common import book_warnings, exact_at_horizon, left_out, simulated_note, spread_notes

ROWS = (
    *(
        Row(f"index_{n}y", f"{n}-year index", PERCENT_AS_BP, "The portfolio's par spread.")
        for n in (1, 5, 10)
    ),
    replace(losses.ROWS[0], label="Mean loss"),
    replace(losses.ROWS[0], key="mean_in_crisis", label="Mean loss if a crisis begins"),
    Row("left_out", "Weight left out", PERCENT, "That of the firms with no match or no solution."),
    *losses.ROWS[1:3],
)
SAME = (
    "Same firms: each keeps the coverage, debt and risk that it has in the baseline. Policies are "
    "fixed unless a heading says that firms adapt."
)
AFRESH = (
    "Matched afresh: each firm is matched to its figures again in the other economy, with "
    "optimal policies. A matched five-year rate therefore stays as it is."
)


def _index(book: Book) -> Array:
    """The par spread at each maturity in years."""
    return MONTHS * book.mean(book.priced.protection) / book.mean(book.priced.premium).clip(1e-12)


def _figures(job: Job, book: Book) -> Array:
    """The stack of `ROWS`, in percent."""
    priced, index = book.priced, _index(book)
    means = (exact_at_horizon(job, book, each) for each in (priced.loss, priced.loss_in_crisis))
    tail = outcomes(steps.experiment(job, book, "actual")).tail(losses.TAIL)
    exact = np.zeros((len(tail), len(ROWS) - 2))
    exact[0] = *index[[0, 4, 9]], *means, left_out(book)
    return 100 * np.hstack((exact, tail))


def _same(job: Job) -> ByCounterfactual[Array]:
    def priced(changed: Job, *, fixed: bool = False) -> Array:
        book = (
            job.once(steps.book) if changed is job else steps.same_firms(job, changed, fixed=fixed)
        )
        return _figures(job, book)

    return across_counterfactuals(job, priced, lambda _, changed: priced(changed, fixed=True))


def _afresh(job: Job) -> ByCounterfactual[Array]:
    adapting = tuple(replace(each, policies="optimal") for each in job.scenario.counterfactuals)
    other = Job(replace(job.scenario, counterfactuals=adapting), job.monitor)
    return across_counterfactuals(other, lambda changed: _figures(job, steps.afresh(changed)))


def _table(
    job: Job, step: Callable[[Job], ByCounterfactual[Array]], title: str, note: str
) -> Table:
    found = job.once(step)
    stack, names = found.stack(lambda each: each), tuple(column.label for column in found.columns)
    charts = tuple(
        Chart(row.label, "", unit.shown, (bars(row.label, unit.scale * figures),), "bar", names)
        for row, figures in zip(ROWS, stack[0], strict=True)
        if row.key in ("index_5y", "es_99") and (unit := row.unit)
    )
    out = stack[0, [row.key for row in ROWS].index("left_out")]
    others = (
        f"{name} leaves out {weight:.2f}% of the weight, so its figures are for other firms than "
        "the baseline's."
        for name, weight in zip(names, out, strict=True)
        if abs(weight - out[0]) > 0
    )
    warnings = (*book_warnings(job, job.once(steps.book)), *found.warnings, *others)
    horizon = f"Losses are over {job.values['portfolio.years']} years."
    notes = (note, horizon, simulated_note(job), *spread_notes(job, included=False))
    table = Table(title, ROWS, found.columns, charts=charts, notes=notes, warnings=warnings)
    return table.with_sampling(stack)


def index_spread(baseline: Job, changed: Job, mode: Policies) -> Simulated:
    """The index of the same firms in a counterfactual, in percent."""
    book = steps.same_firms(baseline, changed, fixed=mode == "fixed")
    return Simulated(100 * _index(book)[baseline.values.integer("portfolio.years") - 1])


def same_firms(job: Job) -> Table:
    return _table(job, _same, "The same firms in each counterfactual", SAME)


def matched_afresh(job: Job) -> Table:
    return _table(job, _afresh, "Firms matched afresh in each counterfactual", AFRESH)

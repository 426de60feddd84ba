"""The par spreads and expected losses of the portfolio's tranches."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.crisis.parameters.portfolio import tranche_edges
from crisislab.core.models.crisis.portfolio import steps
from crisislab.core.models.crisis.portfolio.tranches import price_tranches
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import PERCENT_AS_BP, Unit

from .common import book_warnings, matching_note, simulated_note, spread_notes, with_errors

LOSS = Unit("%", 3)
COLUMNS = with_errors(
    Column("spread", "Spread", PERCENT_AS_BP, "The annual par spread, with no upfront payment."),
    Column("loss_p", "Loss P", LOSS, "The actual expected loss, in percent of the tranche."),
    Column("loss_q", "Loss Q", LOSS, "The risk-neutral expected loss, in percent of the tranche."),
)
INDEX = Row("index", "Index", help="The whole portfolio, from its firms' exact legs.")
LEGS = (
    "Losses eat the tranches from below and recoveries from above. Premiums are monthly, on what "
    "is left."
)


def _row(low: float, high: float) -> Row:
    ends = [f"{100 * edge:.10g}" for edge in (low, high)]
    return Row(f"tranche_{'_'.join(ends)}".replace(".", "p"), f"{'–'.join(ends)}%")


def tranches(job: Job) -> Table:
    book, edges = job.once(steps.book), np.array(tranche_edges(job.values))
    risk_neutral = steps.experiment(job, book, "risk_neutral")
    stack = 100 * price_tranches(job.once(steps.losses_today), risk_neutral, edges)
    rows = (*map(_row, edges[:-1], edges[1:]), INDEX)
    names = tuple(row.label for row in rows)
    losses = (bars("Actual", stack[0, :, 1]), bars("Risk-neutral", stack[0, :, 2]))
    table = Table(
        f"{job.values['portfolio.years']}-year tranches",
        rows,
        COLUMNS,
        charts=(
            Chart("Par spreads", "", "bp", (bars("Spread", 100 * stack[0, :, 0]),), "bar", names),
            Chart("Expected loss", "", "% of the tranche", losses, "bar", names),
        ),
        row_title="Tranche",
        notes=(
            LEGS,
            simulated_note(job),
            matching_note(job),
            *spread_notes(job, included=False),
        ),
        warnings=book_warnings(job, book),
    )
    return table.with_sampling(stack)

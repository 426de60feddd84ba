"""What the tables of a user's firms share."""

from collections.abc import Iterator

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.crisis.parameters.portfolio import SAME_FIRMS, matched_at
from crisislab.core.models.crisis.portfolio import steps
from crisislab.core.models.crisis.portfolio.book import Book
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.tables import SE, Column
from crisislab.core.spec.units import NUMBER, Unit

SHOWN_YEARS = (1, 3, 5, 7, 10)
MOST_NAMED = 3
"""A sentence names at most this many firms."""

KIND_COLUMNS = (
    Column("own_risk", "Own risk", Unit("", 4), "a: added to monthly idiosyncratic volatility."),
    Column("cyclicality", "Cyclicality", NUMBER, "b: its exposure to the state; the model's is 1."),
)
STARTS = (
    Column("today", "Today", help="From today's state, which quote.state sets."),
    Column("crisis", "Crisis", help="If a crisis begins now, with the same earnings and debt."),
)


def with_errors(*columns: Column) -> tuple[Column, ...]:
    """Each column followed by that of its standard error."""
    return tuple(
        each
        for c in columns
        for each in (c, Column(f"{c.key}_se", SE.label, c.unit, SE.help, role="se", of=c.key))
    )


def matching_note(job: Job) -> str:
    """Whether these are the same firms as before some edits, or firms matched afresh."""
    if earlier := matched_at(job.values):
        values = ", ".join(f"{key} = {value}" for key, value in earlier.items())
        return f"Same firms: they keep the coverage and risk that were matched at {values}."
    if job.values.switch(SAME_FIRMS):
        return "Same firms: they are matched at these values, and an edit will reprice them."
    return (
        "Matched afresh: an edit matches the firms again, so their matched figures stay. "
        f"Switch on {SAME_FIRMS} to reprice the same firms."
    )


def spread_notes(job: Job, *, included: bool = True) -> Iterator[str]:
    if spread := job.values.number("credit.non_credit_spread"):
        verb = "include" if included else "leave out"
        yield f"CDS rates {verb} the {1e4 * spread:.1f} bp that is not credit risk."


def left_out(book: Book) -> float:
    """The share of the file's weight that is not in the portfolio."""
    return float(np.delete(book.weights, book.held).sum())


def book_warnings(job: Job, book: Book) -> tuple[str, ...]:
    """The doubts about the file of firms, and the weight of those that have no match."""
    file = job.once(steps.firms)
    if not (weight := left_out(book)):
        return file.warnings
    names = [file.names[i] for i in book.unpriced if book.weights[i]]
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return (
        *file.warnings,
        f"{weight:.2%} of the weight is left out, and the rest is scaled up to 100%: no match for "
        f"{', '.join(names[:MOST_NAMED])}{more}. The table firms says why.",
    )


def simulated_note(job: Job, paths: int | None = None) -> str:
    paths = paths or job.values.integer("portfolio.paths")
    return f"Simulated: {paths:,} paths of the economy; seed {job.values['simulation.seed']}."


def exact_at_horizon(job: Job, book: Book, by_year: Array) -> float:
    """The portfolio's mean, at its horizon, of a figure of each firm and year."""
    return float(book.mean(by_year)[job.values.integer("portfolio.years") - 1])

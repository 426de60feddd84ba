"""Each firm of the user's file: how it was matched, its CDS curve, and the market's beside it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.models.crisis.portfolio import steps
from crisislab.core.models.crisis.portfolio.book import Book
from crisislab.core.models.crisis.portfolio.matching import Match
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP
from crisislab.core.tabular.firms import Firms

from .common import KIND_COLUMNS, SHOWN_YEARS, matching_note, spread_notes

MATCHED = (
    Column("leverage", "Leverage", PERCENT, "Book debt over book debt plus market equity."),
    Column(
        "equity_volatility", "Volatility", PERCENT, "Of next month's equity return, annualised."
    ),
    Column("coverage", "Coverage", NUMBER, "κ: earnings over coupon."),
    *KIND_COLUMNS,
)
RISKS = (
    Column("pd_p", "PD P", PERCENT, "The actual probability of default within five years."),
    Column("pd_q", "PD Q", PERCENT, "The risk-neutral probability of default within five years."),
    Column("cds_in_crisis", "5y in crisis", PERCENT_AS_BP, "Its 5-year rate if a crisis begins."),
)
MOST_REASONS = 20
"""So many blank rows are explained in warnings. Each row's definition has its own reason."""


def firms(job: Job) -> Table:
    priced: dict[int, Array] = {}

    def show(matches: steps.Matches) -> None:
        """Price the firms matched since the last call, and show all so far."""
        later = NoSolutionError("not-yet", "")
        fresh = [later if index in priced else each for index, each in enumerate(matches)]
        with suppress(NoSolutionError):
            figures = _figures(job, steps.book_of(job, fresh))
            priced.update({i: row for i, row in enumerate(figures) if i not in priced})
            values = np.full((len(job.once(steps.firms).names), figures.shape[1]), np.nan)
            values[list(priced)] = list(priced.values())
            job.monitor.partial(replace(_table(job, values, {}), name="firms"))

    steps.match_all(steps.reference(job), show if job.monitor.wants_partials else lambda _: None)
    book = job.once(steps.book)
    try:
        values = _figures(job, book)
    except NoSolutionError:  # Every row is blank, and says why.
        values = np.full((len(book.matches), len(_columns(job.once(steps.firms)))), np.nan)
    return _table(job, values, book.unpriced)


def _maturities(file: Firms) -> list[int]:
    return sorted({*SHOWN_YEARS, *file.curves})


def _columns(file: Firms) -> tuple[Column, ...]:
    curve = (
        Column(f"cds_{n}y", f"{n}y CDS", PERCENT_AS_BP, "The model's annual CDS rate.")
        for n in _maturities(file)
    )
    return (*MATCHED, *curve, *RISKS)


def _figures(job: Job, book: Book) -> Array:
    priced = book.priced
    spread = job.values.number("credit.non_credit_spread")
    matched = [
        (np.exp(each.x), *each.kind) if isinstance(each, Match) else (np.nan,) * 3
        for each in book.matches
    ]
    rates = priced.cds[:, np.array(_maturities(job.once(steps.firms))) - 1] + spread
    return np.column_stack(
        (
            100 * priced.leverage,
            100 * priced.volatility,
            np.where(np.isnan(priced.loss[:, :1]), np.nan, matched),
            100 * rates,
            100 * priced.default_probability,
            100 * (priced.cds_in_crisis + spread),
        )
    )


def _table(job: Job, values: Array, blank: dict[int, NoSolutionError]) -> Table:
    file = job.once(steps.firms)
    columns = _columns(file)
    model = {n: values[:, len(MATCHED) + i] for i, n in enumerate(_maturities(file))}
    market = {n: 100 * rates for n, rates in file.curves.items() if not np.isnan(rates).all()}
    for n, rates in market.items():
        columns += (
            Column(f"market_{n}y", f"{n}y market", PERCENT_AS_BP, "The rate in the file."),
            Column(f"error_{n}y", f"{n}y error", PERCENT_AS_BP, "The model less the market."),
        )
        values = np.column_stack((values, rates, model[n] - rates))
    rows = tuple(
        Row(name, name, help=str(blank.get(index, ""))) for index, name in enumerate(file.names)
    )
    reasons = [f"{file.names[index]}: {why}" for index, why in blank.items()]
    if len(reasons) > MOST_REASONS:
        more = f"{len(reasons) - MOST_REASONS:,} more rows are blank; their definitions say why."
        reasons[MOST_REASONS:] = [more]
    crisis = values[:, [column.key for column in columns].index("cds_in_crisis")]
    return Table(
        "Firms",
        rows,
        columns,
        values,
        (*_against_market(model, market), _in_crisis(model[5], crisis)),
        row_title="Firm",
        notes=(*_notes(job, model, market, crisis), *file.notes),
        warnings=(*reasons, *file.warnings),
    )


def _notes(
    job: Job, model: dict[int, Array], market: dict[int, Array], crisis: Array
) -> Iterator[str]:
    yield matching_note(job)
    errors = np.array([model[n] - rates for n, rates in market.items() if n != 5])
    if not np.isnan(errors).all():
        size = 100 * np.sqrt(np.nanmean(errors**2))
        yield f"At maturities other than five years, the RMS error is {size:.1f} bp."
    if job.values["portfolio.match_on"] == "cds":
        yield "Firms with a five-year rate are matched on that alone, as portfolio.match_on says."
    if count := int((np.isnan(crisis) & ~np.isnan(model[5])).sum()):
        yield f"Firms that default at once if a crisis begins, and have no rate there: {count}."
    yield from spread_notes(job)


def _against_market(model: dict[int, Array], market: dict[int, Array]) -> Iterator[Chart]:
    both = {n: ~np.isnan(model[n] + rates) for n, rates in market.items()}
    years = [n for n in market if both[n].any()]
    if not years:
        return
    if len(years) > 1:
        means = (
            series(label, years, [100 * curves[n][both[n]].mean() for n in years])
            for label, curves in (("Model", model), ("Market", market))
        )
        yield Chart("Model against market: the mean curve", "Years", "bp", tuple(means))
    dots = [
        series(f"{n}-year", 100 * market[n][both[n]], 100 * model[n][both[n]], points=True)
        for n in years
        if n in SHOWN_YEARS or len(years) <= len(SHOWN_YEARS)
    ]
    ends = (0, max(max(each.x) for each in dots))
    lines = (series("Equal", ends, ends), *dots)
    yield Chart("Model against market: each quote", "Market, bp", "Model, bp", lines)


def _in_crisis(today: Array, crisis: Array) -> Chart:
    known = ~np.isnan(today + crisis)
    dots = series("Firms", 100 * today[known], 100 * crisis[known], points=True)
    return Chart("Five-year rates if a crisis begins", "Today, bp", "In the crisis, bp", (dots,))

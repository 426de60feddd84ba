"""The spread gap along a user's consumption series, beside the market's: Table 2.B, Figure 5."""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.counterfactuals import across_counterfactuals
from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, Series, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.parameters import Values
from crisislab.core.spec.units import COUNT, NUMBER, PERCENT, PERCENT_AS_BP
from crisislab.core.tabular import Consumption, Hints
from crisislab.core.tabular.reading import Reading

from ..economy import State
from ..history import consumption_series, observed_shocks
from ..market import Market, market_spreads, read_quotes
from ..simulation import state_path
from .path import time_chart
from .rows import LOSS_COLUMN, SURPLUS_COLUMN
from .view import ROUNDING, Pricer, View

MARKET = Column("market", "Market", help="Your spread series, averaged within each period.")
PAPER_SAMPLE = "Published figures, where shown, are for the paper's own data: the US, 1919 to 2010."
ROWS = (
    Row("mean", "Mean", PERCENT_AS_BP, "The mean of the gap over the periods."),
    Row("sd", "S.d.", PERCENT_AS_BP, "The standard deviation of the gap."),
    Row("min", "Minimum", PERCENT_AS_BP, "The lowest value of the gap."),
    Row("max", "Maximum", PERCENT_AS_BP, "The highest value of the gap."),
    Row("rmse", "Relative RMSE", NUMBER, "The root mean square of (market − model)/market."),
    Row("rmse_model", "  over model", NUMBER, "The root mean square of (market − model)/model."),
    Row("correlation", "Correlation", NUMBER, "Correlation with the market; blank if constant."),
    Row("periods", "Periods", COUNT, "How many periods the column describes."),
)


class History(NamedTuple):
    """Each array has an entry for each period of consumption but the first."""

    consumption: Consumption
    state: State
    gap: Array
    market: Market
    """Its spreads are all NaN if the user gave none."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def years(self) -> Array:
        return 1970 + self.consumption.dates[1:].astype("datetime64[M]").astype(int) / 12

    @property
    def labels(self) -> list[str]:
        """The name of each period, such as 1931, 1931Q2 or 1931-04."""
        months = self.consumption.dates[1:].astype("datetime64[M]").tolist()
        form = {1: "{0}", 4: "{0}Q{1}", 12: "{0}-{2:02}"}[self.consumption.per_year]
        return [form.format(m.year, (m.month + 2) // 3, m.month) for m in months]

    @property
    def has_market(self) -> bool:
        return not np.isnan(self.market.spread).all()

    def market_series(self) -> tuple[Series, ...]:
        quotes = 100 * self.market.spread
        return (series(MARKET.label, self.years, quotes),) if self.has_market else ()


def implied_history(job: Job) -> History:
    view, pricer, consumption = View.read(job.values), Pricer(), consumption_series(job.values)
    shocks = observed_shocks(view.economy, consumption, job.values)
    state = state_path(view.economy, shocks)
    gap, notes, warnings = pricer.gap(view, state), [*consumption.notes], [*consumption.warnings]
    market = Market(np.full_like(gap, np.nan), np.arange(len(gap)))
    if job.values.text("data.spreads"):
        market, sheet = market_spreads(job.values, consumption, view.names)
        notes += sheet.notes
        warnings += sheet.warnings
    notes.append("The state starts at the means of γ and L, in the first period of the series.")
    if cut := np.count_nonzero(shocks.habit_factor == 0):
        notes.append(f"In {cut} periods, growth was so high that γ was cut off at its floor, β.")
    return History(consumption, state, gap, market, tuple(notes), (*warnings, *pricer.warnings))


def spread_reading(values: Values, hints: Hints) -> Reading:
    sheet, quotes = read_quotes(values.text("data.spreads"), hints, View.read(values).names)
    return sheet.reading([quotes], sheet.dates(), sheet.dates())


def history(job: Job) -> Table:
    view, cases = View.read(job.values), across_counterfactuals(job, implied_history)
    baseline = job.once(implied_history)
    values = cases.values(lambda each: _statistics(each.gap, each.market))
    columns, notes = cases.columns, (*baseline.notes, PAPER_SAMPLE)
    if baseline.has_market:
        own = np.array(_statistics(baseline.market.spread, baseline.market))
        own[[row.unit is NUMBER for row in ROWS]] = np.nan
        taken = MARKET.key in (column.key for column in columns)
        columns = (*columns, Column("market_data", "Market data") if taken else MARKET)
        values = np.column_stack([values, own])
        notes += ("Only periods with a market spread count; an RMSE is blank if it divides by 0.",)
    else:
        notes += ("Errors and correlations are blank until data.spreads names a file.",)
    curves = cases.curves(lambda each: (each.years, 100 * each.gap))
    charts = (
        Chart(view.gap_label, "Year", "bp", (curves[0], *baseline.market_series())),
        Chart(
            f"{view.gap_label} by counterfactual",
            "Year",
            "bp",
            (*curves, *baseline.market_series()),
        ),
    )
    counted = ~np.isnan(baseline.market.spread if baseline.has_market else baseline.years)
    first, *_, last = compress(baseline.labels, counted)
    return Table(
        f"{view.maturity:g}-year {view.gap_label}, {first} to {last}",
        ROWS,
        columns,
        values,
        charts,
        notes=notes,
        warnings=cases.warnings_with(lambda each: each.warnings),
    )


def history_path(job: Job) -> Table:
    view, found = View.read(job.values), job.once(implied_history)
    columns = {view.gap_column: found.gap}
    if found.has_market:
        columns[Column(MARKET.key, MARKET.label, PERCENT_AS_BP, MARKET.help)] = found.market.spread
    growth = Column(
        "growth",
        "Growth in the period",
        PERCENT,
        "The change in log consumption since the last period.",
    )
    drivers = {
        growth: 100 * found.consumption.growth,
        SURPLUS_COLUMN: found.state.surplus,
        LOSS_COLUMN: 100 * found.state.loss,
    }
    gap = series("Model", found.years, 100 * found.gap)
    charts = (
        Chart(view.gap_label, "Year", "bp", (gap, *found.market_series())),
        *(time_chart(column, found.years, numbers) for column, numbers in drivers.items()),
    )
    columns |= drivers
    return Table(
        f"{view.maturity:g}-year {view.gap_label} by period",
        tuple(Row(label, label) for label in found.labels),
        tuple(columns),
        np.column_stack(list(columns.values())),
        charts,
        row_title="Period",
        notes=found.notes,
        warnings=found.warnings,
    )


def _statistics(path: Array, quotes: Market) -> list[float]:
    """The figures of `ROWS`, over the periods that have a price and any market spread."""
    gap, market = quotes.averaged(path), quotes.averaged(quotes.spread)
    used = ~np.isnan(gap) & (~np.isnan(market) | np.isnan(market).all())
    gap, market = gap[used], market[used]
    if len(gap) < 2:
        return [*[math.nan] * (len(ROWS) - 1), len(gap)]
    errors = [
        math.sqrt(np.mean(((market - gap) / scale) ** 2)) if scale.all() else math.nan
        for scale in (market, gap)
    ]
    moves = np.ptp(gap) > ROUNDING and np.ptp(market) > ROUNDING
    correlation = np.corrcoef(gap, market)[0, 1] if moves else math.nan
    return [gap.mean(), gap.std(ddof=1), gap.min(), gap.max(), *errors, correlation, len(gap)]

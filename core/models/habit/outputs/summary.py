"""Moments over the stationary distribution, alone and across counterfactuals: Table 2.A."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.counterfactuals import across_counterfactuals
from crisislab.core.engine.job import Job
from crisislab.core.numerics.sampling import BLANK, Simulated
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import DATA, MODEL, PAPER, SE, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP

from ..economy import Economy, State
from . import rows
from .by_maturity import gap_curve
from .by_surplus import counterfactual_chart, spread_chart
from .sample import mean, ratio, sample, sample_note, standard_deviation, step_warnings
from .view import Pricer, View

STATIONARY = "Each figure is a mean over the stationary distribution, unless it says otherwise."
PAPER_GAP = ("Baa−Aaa", 5)
"""The paper's market data are for this pair of ratings and this maturity."""


class Moments(NamedTuple):
    view: View
    figures: dict[str, tuple[Row, Simulated]]
    warnings: tuple[str, ...]


def moments(job: Job) -> Moments:
    view, state, pricer = View.read(job.values), job.once(sample), Pricer()
    figures = (*_credit(view, state, pricer), *_markets(view.economy, state), *_states(state))
    by_key = {row.key: (row, estimate) for row, estimate in figures}
    return Moments(view, by_key, (*pricer.warnings, *step_warnings(job)))


def summary(job: Job) -> Table:
    view, figures, warnings = job.once(moments)
    listed, estimates = zip(*figures.values(), strict=True)
    data = (DATA,) if (view.gap_label, view.maturity) == PAPER_GAP else ()
    return Table(
        f"Long-run moments, with {view.maturity:g}-year bonds",
        listed,
        (MODEL, SE, PAPER, *data),
        charts=(spread_chart(view, Pricer()),),
        notes=(STATIONARY, sample_note(job)),
        warnings=warnings,
    ).with_figures([[each] for each in estimates])


def counterfactuals(job: Job) -> Table:
    cases, baseline = across_counterfactuals(job, moments), job.once(moments)
    listed = tuple(row for row, _ in baseline.figures.values())
    found = [each.figures if each else {} for each in cases.results]
    figures = [[each.get(row.key, (row, BLANK))[1] for each in found] for row in listed]
    views = {column.label: each.view for column, each in cases.solved()}
    curves = across_counterfactuals(job, gap_curve).curves(lambda points: points)
    charts = (
        counterfactual_chart(views, reference=False),
        Chart(f"Mean {baseline.view.gap_label} by maturity", "Years", "bp", curves),
        counterfactual_chart(views, reference=True),
    )
    return Table(
        f"Counterfactuals, with {baseline.view.maturity:g}-year bonds",
        listed,
        cases.columns,
        charts=charts,
        notes=(f"{STATIONARY} All counterfactuals use the same random numbers.", sample_note(job)),
        warnings=cases.warnings_with(lambda each: each.warnings),
    ).with_figures(figures)


def _credit(view: View, state: State, pricer: Pricer) -> Iterator[tuple[Row, Simulated]]:
    spreads = {each: pricer.spread(view, each, state) for each in view.ratings}
    gap = spreads[view.rating] - spreads.get(view.reference, 0.0)
    yield Row("gap_mean", f"{view.gap_label}, mean", PERCENT_AS_BP, view.gap_help), mean(gap)
    definition = "The standard deviation of that gap across states."
    yield (
        Row("gap_sd", f"{view.gap_label}, s.d.", PERCENT_AS_BP, definition),
        standard_deviation(gap),
    )
    for rating, spread in spreads.items():
        yield view.spread_row(rating), mean(spread)


def _markets(economy: Economy, state: State) -> Iterator[tuple[Row, Simulated]]:
    equity = economy.equity(state.surplus)
    yield rows.INTENSITY_RATIO, mean(economy.intensity_ratio(state.surplus))
    yield rows.SHORT_RATE, mean(100 * economy.short_rate(state.surplus))
    yield rows.EQUITY_PREMIUM, mean(100 * equity.premium)
    yield rows.JUMP_SHARE, ratio(100 * equity.jump_premium, equity.premium)
    yield rows.EQUITY_VOL, mean(100 * equity.volatility)
    yield rows.DIFFUSIVE_VOL, mean(100 * equity.diffusive_volatility)


def _states(state: State) -> Iterator[tuple[Row, Simulated]]:
    definition = "The mean of S: consumption less habit, over consumption."
    yield Row("surplus_mean", "Surplus ratio", rows.SURPLUS, definition), mean(state.surplus)
    loss = 100 * state.loss
    yield (
        Row("loss_mean", "Loss rate in default", PERCENT, "The mean of L over all states."),
        mean(loss),
    )
    yield (
        Row("loss_sd", "  s.d.", PERCENT, "The standard deviation of L."),
        standard_deviation(loss),
    )
    centred = loss - mean(loss).value
    memory = ratio(centred[:, 1:] * centred[:, :-1], centred[:, 1:] ** 2)
    definition = "The correlation of L with its value one year earlier; blank if it is constant."
    yield Row("loss_autocorrelation", "  1-year autocorrelation", NUMBER, definition), memory
    definition = "The share of time in which L is above 1, so that recovery is negative."
    yield (
        Row("loss_above_one", "  time above 1", PERCENT, definition),
        mean(np.where(loss > 100, 100.0, 0.0)),
    )

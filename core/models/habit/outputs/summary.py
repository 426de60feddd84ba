"""Moments over the stationary distribution, alone and across counterfactuals: Table 2.A."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....charts import Chart, series
from ....job import Job
from ....tables import DATA, MODEL, PAPER, SE, Row, Table
from ....units import NUMBER, PERCENT, PERCENT_AS_BP, Unit
from ....worlds import across_worlds
from ..economy import Economy, State
from .by_maturity import gap_curve
from .by_surplus import spread_chart, worlds_chart
from .sample import BLANK, Estimate, deviation, mean, ratio, sample, step_warnings
from .view import Pricer, View, named

SURPLUS = Unit("", 4)
STATIONARY = "Moments are over the stationary distribution of the surplus ratio and the loss rate."
PAPER_GAP = ("Baa−Aaa", 5)
"""What the paper's figures for the data describe."""


class Moments(NamedTuple):
    view: View
    figures: dict[str, tuple[Row, Estimate]]
    warnings: tuple[str, ...]


def moments(job: Job) -> Moments:
    view, state, pricer = View.read(job.values), job.once(sample), Pricer()
    figures = (*_credit(view, state, pricer), *_markets(view.economy, state), *_states(state))
    by_key = {row.key: (row, estimate) for row, estimate in figures}
    return Moments(view, by_key, (*pricer.warnings, *step_warnings(job)))


def summary(job: Job) -> Table:
    view, figures, warnings = job.once(moments)
    rows, estimates = zip(*figures.values(), strict=True)
    data = (DATA,) if (view.gap_label, view.maturity) == PAPER_GAP else ()
    return Table(
        f"Long-run moments, with {view.maturity:g}-year bonds",
        rows,
        (MODEL, SE, PAPER, *data),
        np.array(estimates),
        (spread_chart(view, Pricer()),),
        notes=(STATIONARY,),
        warnings=warnings,
    )


def counterfactuals(job: Job) -> Table:
    worlds, baseline = across_worlds(job, moments), job.once(moments)
    rows = tuple(row for row, _ in baseline.figures.values())
    values = worlds.values(
        lambda m: [m.figures.get(row.key, (row, BLANK))[1].value for row in rows]
    )
    views = {column.label: each.view for column, each in worlds.solved()}
    curves = (
        series(column.label, *curve) for column, curve in across_worlds(job, gap_curve).solved()
    )
    charts = (
        worlds_chart(views, reference=False),
        Chart(f"Mean {baseline.view.gap_label} by maturity", "Years", "bp", tuple(curves)),
        worlds_chart(views, reference=True),
    )
    own = (warning for c, each in worlds.solved() for warning in named(c.label, each.warnings))
    return Table(
        f"Counterfactuals, with {baseline.view.maturity:g}-year bonds",
        rows,
        worlds.columns,
        values,
        charts,
        notes=(f"{STATIONARY} All worlds share their random numbers.",),
        warnings=(*worlds.warnings, *own),
    )


def _credit(view: View, state: State, pricer: Pricer) -> Iterator[tuple[Row, Estimate]]:
    spreads = {each: pricer.spread(view, each, state) for each in view.ratings}
    gap = spreads[view.rating] - spreads.get(view.reference, 0.0)
    yield Row("gap_mean", f"{view.gap_label}, mean", PERCENT_AS_BP, view.gap_help), mean(gap)
    definition = "The standard deviation of that gap across states."
    yield Row("gap_sd", f"{view.gap_label}, s.d.", PERCENT_AS_BP, definition), deviation(gap)
    for rating, spread in spreads.items():
        label, definition = f"{rating.name} spread", view.spread_help(rating)
        yield Row(f"spread_{rating.name}", label, PERCENT_AS_BP, definition), mean(spread)


def _markets(economy: Economy, state: State) -> Iterator[tuple[Row, Estimate]]:
    equity = economy.equity(state.surplus)
    definition = "Risk-neutral over actual intensity of disasters and of systematic default, (25)."
    ratios = economy.intensity_ratio(state.surplus)
    yield Row("intensity_ratio", "Intensity ratio", NUMBER, definition), mean(ratios)
    rate = 100 * economy.short_rate(state.surplus)
    yield Row("short_rate", "Short rate", PERCENT, "The real riskless rate a year."), mean(rate)
    definition = "Expected return a year on the claim to consumption, over the short rate."
    yield Row("equity_premium", "Equity premium", PERCENT, definition), mean(100 * equity.premium)
    definition = "The mean premium for disasters, over the mean equity premium."
    share = ratio(100 * equity.jump_premium, equity.premium)
    yield Row("jump_share", "  disasters' share", PERCENT, definition), share
    definition = "The mean of equity's instantaneous volatility, disasters included."
    yield Row("equity_vol", "Equity vol.", PERCENT, definition), mean(100 * equity.volatility)
    calm = mean(100 * equity.diffusive_volatility)
    yield Row("diffusive_vol", "  diffusive", PERCENT, "The same without disasters."), calm


def _states(state: State) -> Iterator[tuple[Row, Estimate]]:
    definition = "The mean of S: consumption less habit, over consumption."
    yield Row("surplus_mean", "Surplus ratio", SURPLUS, definition), mean(state.surplus)
    loss = 100 * state.loss
    yield Row("loss_mean", "Loss rate", PERCENT, "The mean of L, default or none."), mean(loss)
    yield Row("loss_sd", "  s.d.", PERCENT, "The standard deviation of L."), deviation(loss)
    centred = loss - mean(loss).value
    memory = ratio(centred[:, 1:] * centred[:, :-1], centred[:, 1:] ** 2)
    definition = "The correlation of L with itself a year before; blank if it is constant."
    yield Row("loss_autocorrelation", "  autocorrelation", NUMBER, definition), memory
    definition = "The share of time in which L is above 1, so that recovery is negative."
    yield Row("loss_above_one", "  time above 1", PERCENT, definition), mean(100.0 * (loss > 100))

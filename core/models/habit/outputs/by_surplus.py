"""Spreads, premia and equity against the surplus ratio: Figures 2 and 3."""

from collections.abc import Mapping

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, Series, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP

from ..bonds import DEFAULT_FREE, Rating
from ..economy import Economy, State
from .rows import INTENSITY_RATIO, SHORT_RATE
from .view import Pricer, View

PERCENTS = np.arange(1, 101)
"""Curves are drawn at these surplus ratios, in percent of the maximum, 1/β."""
LISTED = np.array([2, *range(10, 101, 10)]) - 1
"""Tables list the surplus ratios at these positions."""
SURPLUS_AXIS = "Surplus ratio"


def surplus_states(economy: Economy) -> State:
    return economy.at_mean_loss(PERCENTS / (100 * economy.least_risk_aversion))


def surplus_rows(economy: Economy) -> tuple[Row, ...]:
    ratios = surplus_states(economy).surplus[LISTED]
    return tuple(
        Row(
            f"surplus_{percent}",
            f"{s:.3g}",
            help=f"S is {percent}% of its maximum; γ is {1 / s:.4g}.",
        )
        for percent, s in zip(PERCENTS[LISTED], ratios, strict=True)
    )


def surplus_chart(title: str, unit: str, economy: Economy, curves: Mapping[str, Array]) -> Chart:
    surplus = surplus_states(economy).surplus
    drawn = tuple(series(label, surplus, curve) for label, curve in curves.items())
    return Chart(title, SURPLUS_AXIS, unit, drawn)


def spread_columns(view: View) -> tuple[Column, ...]:
    """A column for each rating's spread, and then one for the gap."""
    ratings = (
        Column(f"spread_{r.name}", r.name, PERCENT_AS_BP, view.spread_help(r)) for r in view.ratings
    )
    return (*ratings, view.gap_column)


def spread_chart(view: View, pricer: Pricer) -> Chart:
    curves = tuple(_spread_curve(view, rating, rating.name, pricer) for rating in view.ratings)
    return Chart(f"{view.maturity:g}-year spreads", SURPLUS_AXIS, "bp", curves)


def counterfactual_chart(views: Mapping[str, View], *, reference: bool) -> Chart:
    """The spread of the selected rating, or of its reference, in each counterfactual (Figure 2)."""
    chosen = {label: view.reference if reference else view.rating for label, view in views.items()}
    curves = (_spread_curve(views[label], each, label, Pricer()) for label, each in chosen.items())
    return Chart(f"{next(iter(chosen.values())).name} spread", SURPLUS_AXIS, "bp", tuple(curves))


def spreads(job: Job) -> Table:
    view, pricer = View.read(job.values), Pricer()
    state = surplus_states(view.economy)
    curves = [*(pricer.spread(view, each, state) for each in view.ratings), pricer.gap(view, state)]
    columns = dict(zip(spread_columns(view), curves, strict=True))
    charts = (spread_chart(view, pricer),)
    return _table(f"{view.maturity:g}-year spreads", view.economy, columns, charts, pricer.warnings)


def premia(job: Job) -> Table:
    view, pricer = View.read(job.values), Pricer()
    economy, bonds, state = view.economy, view.bonds, surplus_states(view.economy)
    riskless = 100 * bonds.premium(DEFAULT_FREE, state)
    columns = {}
    charts: list[Chart] = []
    for rating in view.ratings:
        extra = 100 * bonds.premium(rating, state) - riskless
        definition = view.premium_help(rating)
        columns[Column(f"premium_{rating.name}", rating.name, PERCENT_AS_BP, definition)] = extra
        curves = {"Spread": 100 * pricer.spread(view, rating, state), "Premium": 100 * extra}
        chart = surplus_chart(f"{rating.name}: spread and premium", "bp", economy, curves)
        charts.insert(0 if rating == view.rating else len(charts), chart)
    definition = "Term premium: the default-free bond's annual expected return over the short rate."
    columns[Column("riskless", "Term", PERCENT, definition)] = riskless
    ratios = economy.intensity_ratio(state.surplus)
    columns[Column("intensity_ratio", "Intensity Q/P", NUMBER, INTENSITY_RATIO.help)] = ratios
    charts.append(surplus_chart("Intensity ratio", "Q over P", economy, {"Ratio": ratios}))
    title = f"Premia of {view.maturity:g}-year bonds"
    return _table(title, economy, columns, tuple(charts), pricer.warnings)


def equity(job: Job) -> Table:
    economy = Economy.read(job.values)
    surplus = surplus_states(economy).surplus
    premium, jumps, diffusive, volatility = 100 * np.array(economy.equity(surplus))
    rate = 100 * economy.short_rate(surplus)
    columns = {
        Column(
            "premium", "Premium", PERCENT, "Annual expected return over the short rate."
        ): premium,
        Column("jump_premium", "Jumps", PERCENT, "The premium for disaster risk."): jumps,
        Column("volatility", "Vol.", PERCENT, "Annual volatility, disasters included."): volatility,
        Column("short_rate", "Rate", PERCENT, SHORT_RATE.help): rate,
    }
    charts = (
        surplus_chart("Equity premium", "%", economy, {"Total": premium, "For disasters": jumps}),
        surplus_chart("Volatility", "%", economy, {"Total": volatility, "Diffusive": diffusive}),
        surplus_chart("Short rate", "%", economy, {"Rate": rate}),
    )
    return _table("Equity and the short rate", economy, columns, charts)


def _spread_curve(view: View, rating: Rating, label: str, pricer: Pricer) -> Series:
    state = surplus_states(view.economy)
    return series(label, state.surplus, 100 * pricer.spread(view, rating, state))


def _table(
    title: str,
    economy: Economy,
    columns: Mapping[Column, Array],
    charts: tuple[Chart, ...],
    warnings: tuple[str, ...] = (),
) -> Table:
    values = np.column_stack(list(columns.values()))[LISTED]
    rows = surplus_rows(economy)
    return Table(
        title, rows, tuple(columns), values, charts, row_title="Surplus", warnings=warnings
    )

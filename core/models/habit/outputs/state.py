"""Prices at single states, which need no simulation."""

from collections.abc import Iterator

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP, Unit

from ..bonds import DEFAULT_FREE, price
from ..economy import Economy, State
from . import rows
from .by_surplus import spread_chart
from .view import Pricer, View

PRICE = Unit("", 5)
COLUMNS = (
    Column("mean", "At means", help="At the means of risk aversion and of the loss rate."),
    Column("on_view", "Selected", help="At view.surplus and view.loss."),
)
LOADINGS = {"alpha1": (1, "1"), "alpha2": (0, "S"), "alpha3": (3, "L"), "alpha4": (2, "S × L")}
"""Each α in P = α1 + α2 S + α3 L + α4 SL has this position in a claim, and this factor."""


def state(job: Job) -> Table:
    view, pricer = View.read(job.values), Pricer()
    economy, highest = view.economy, 1 / view.economy.least_risk_aversion
    surplus = [1 / economy.mean_risk_aversion, job.values.number("view.surplus")]
    loss = [economy.mean_loss, job.values.number("view.loss")]
    possible = 2 if surplus[1] <= highest else 1
    at = State(np.array(surplus[:possible]), np.array(loss[:possible]))
    listed, values = zip(*_bonds(view, at, pricer), *_equity(economy, at.surplus), strict=True)
    why = f"The selected state is blank: view.surplus cannot be above 1/β, which is {highest:.4g}."
    return Table(
        f"Single states, with {view.maturity:g}-year bonds",
        listed,
        COLUMNS,
        np.array(values),
        (spread_chart(view, Pricer()),),
        warnings=(*[why] * (possible == 1), *pricer.warnings),
    )


def _bonds(view: View, at: State, pricer: Pricer) -> Iterator[tuple[Row, Array]]:
    bonds, name = view.bonds, view.rating.name
    yield Row("surplus", "Surplus ratio", rows.SURPLUS, "S, one over risk aversion."), at.surplus
    yield Row("loss", "Loss rate in default", PERCENT, "L, before any disaster."), 100 * at.loss
    for rating in view.ratings:
        yield view.spread_row(rating), pricer.spread(view, rating, at)
    definition = view.premium_help(view.rating)
    extra = bonds.premium(view.rating, at) - bonds.premium(DEFAULT_FREE, at)
    yield Row("bond_premium", f"{name} premium", PERCENT_AS_BP, definition), 100 * extra
    definition = "The price of the default-free bond, which pays 1."
    yield Row("riskless_price", "Riskless price", PRICE, definition), price(bonds.default_free, at)
    claim = bonds.claim(view.rating)
    prices = price(claim, at)
    definition = f"The price of the {name} bond, which promises 1."
    yield Row("price", f"{name} price", PRICE, definition), np.where(prices > 0, prices, np.nan)
    for key, (position, factor) in LOADINGS.items():
        definition = f"α{key[-1]} in P = α1 + α2 S + α3 L + α4 SL, equation (20) of the paper."
        yield Row(key, f"  on {factor}", PRICE, definition), np.full_like(prices, claim[position])


def _equity(economy: Economy, surplus: Array) -> Iterator[tuple[Row, Array]]:
    equity = economy.equity(surplus)
    yield rows.INTENSITY_RATIO, economy.intensity_ratio(surplus)
    yield rows.SHORT_RATE, 100 * economy.short_rate(surplus)
    yield rows.EQUITY_PREMIUM, 100 * equity.premium
    yield rows.JUMP_SHARE, 100 * equity.jump_premium / equity.premium
    yield rows.EQUITY_VOL, 100 * equity.volatility
    yield rows.DIFFUSIVE_VOL, 100 * equity.diffusive_volatility

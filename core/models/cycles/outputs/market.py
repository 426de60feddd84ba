"""The simulated market: the last column of Table VI, Table VII and Figure 4."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.attempts import Attempts
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import BLANK, Simulated
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import DATA, MODEL, PAPER, SE, Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT

from ..claims import Levered
from ..simulation.design import Design, Run
from ..simulation.market import SPREAD_YEARS, WEIGHTS, Market, Markets
from ..simulation.statistics import mean, quantile, ratio_of_means
from ..steps import DYNAMIC, dynamic_optimum
from ..targets import at_leverage
from .common import NO_EQUITY, design_note, if_blank, policy_notes

if TYPE_CHECKING:
    import pandas as pd

MARKET_ROWS = (
    Row(
        "premium",
        "Equity premium",
        PERCENT,
        "Annual premium, value-weighted over firms and averaged over dates.",
    ),
    Row(
        "volatility",
        "Market volatility",
        PERCENT,
        "Annual volatility due to systematic shocks and switches of state.",
    ),
    Row("sharpe", "Sharpe ratio", PERCENT, "The mean premium over the mean volatility."),
    Row(
        "leverage",
        "Leverage",
        PERCENT,
        "Total debt over total debt plus equity, averaged over dates.",
    ),
)
REGRESSIONS = (
    ("spread_jump", "Spread on jump vol", "the mean spread on the market's jump volatility"),
    ("spread_total", "Spread on vol", "the mean spread on the market's volatility"),
    ("spread_vol", "Spread vol on vol", "the mean spread's volatility on the market's"),
    (
        "default_total",
        "Default rate on vol",
        "the annual default rate on that year's mean market volatility",
    ),
)
QUARTILES = (25, 75)
LEVERAGES = (10, 20, 30, 40, 50, 60, 70, 80)
"""These are the leverage ratios at issue for Figure 4, in percent."""
WEIGHT_NOTES = {
    "actual": "Firms have their actual size, as the paper describes.",
    "rescaled": "Each firm is rescaled to earnings of 1, so that the largest do not dominate.",
}


class Summary(NamedTuple):
    """Each economy's figures under one weighting; the first axis is the economy."""

    premium: Array
    volatility: Array
    leverage: Array
    slopes: Array


def _with_error(key: str, label: str, definition: str) -> tuple[Column, Column]:
    error = Column(f"{key}_se", "±", help=SE.help, role="se", of=key)
    return Column(key, label, help=definition), error


def summarise(firm: Levered, design: Design, report: Callable[[float], None]) -> dict[str, Summary]:
    """A summary for each weighting. Each economy is reduced as it ends, to save memory."""
    market = Market(firm)

    def reduce(run: Run) -> list[Array]:
        markets = market.simulate(run)
        return [_economy_figures(markets, name, design.steps_per_year) for name in WEIGHTS]

    figures = np.array(design.each_economy(reduce, report)).swapaxes(0, 1)
    pairs = zip(WEIGHTS, figures, strict=True)
    return {name: Summary(each[:, 0], each[:, 1], each[:, 2], each[:, 3:]) for name, each in pairs}


def _economy_figures(markets: Markets, weights: str, steps_per_year: int) -> Array:
    moments, leverage = markets.portfolios[weights]
    means = 100 * np.mean([moments.premium, moments.market_vol, leverage], axis=1)
    return np.concatenate([means, markets.slopes(weights, steps_per_year)])


def _summaries(job: Job) -> dict[str, Summary]:
    report = partial(job.report, step="Simulating the market")
    return summarise(job.once(DYNAMIC.firm), Design.of(job.values), report)


def _first_economy(job: Job) -> Markets:
    run = Design.of(job.values).run(0, lambda: job.report(1, "Simulating the market"))
    return Market(job.once(DYNAMIC.firm)).simulate(run)


def cross_section(job: Job) -> Table:
    design, values = Design.of(job.values), []
    columns: list[Column] = []
    for name, summary in job.once(_summaries).items():
        sharpe = ratio_of_means(100 * summary.premium, summary.volatility)
        values.append(
            [mean(summary.premium), mean(summary.volatility), sharpe, mean(summary.leverage)]
        )
        columns += _with_error(name, name.capitalize(), WEIGHT_NOTES[name])
    first = job.once(_first_economy)
    years = np.arange(1, len(first.state) + 1) / design.steps_per_year
    leverage = (
        series(n.capitalize(), years, 100 * p.leverage) for n, p in first.portfolios.items()
    )
    return Table(
        "The simulated market",
        MARKET_ROWS,
        tuple(columns),
        charts=(Chart("Market leverage in the first economy", "Year", "%", tuple(leverage)),),
        notes=(design_note(design), *policy_notes(job)),
        warnings=if_blank([each.value for line in values for each in line], NO_EQUITY),
    ).with_figures(list(zip(*values, strict=True)))


def comovement(job: Job) -> Table:
    weights = job.values.text("simulation.weights")
    rows, values = [], []
    slopes = job.once(_summaries)[weights].slopes
    for (key, label, words), found in zip(REGRESSIONS, slopes.T, strict=True):
        rows.append(Row(key, label, NUMBER, f"Mean over economies of the slope of {words}."))
        values.append(mean(found))
        for level in QUARTILES:
            definition = f"The {level}% quantile over economies of the slope of {words}."
            rows.append(Row(f"{key}_q{level}", f"{label}, q{level}", NUMBER, definition))
            values.append(quantile(found, level / 100))
    first = job.once(_first_economy)
    vol = 100 * first.portfolios[weights].returns.market_vol
    clouds = tuple(
        series(name.capitalize(), vol[now], 1e4 * first.spread[now], points=True)
        for state, name in enumerate(STATES)
        if (now := first.state == state).any()
    )
    return Table(
        "Comovement of debt and equity markets",
        tuple(rows),
        (MODEL, SE, PAPER, DATA),
        charts=(Chart("Mean spread in the first economy", "Market volatility, %", "bp", clouds),),
        notes=(
            f"Spreads are at {SPREAD_YEARS} years, equally weighted. {WEIGHT_NOTES[weights]}",
            design_note(Design.of(job.values)),
            *policy_notes(job),
        ),
        warnings=if_blank(
            [each.value for each in values], "A slope is blank where the volatility does not vary."
        ),
    ).with_figures([[each] for each in values])


def leverage_premium(job: Job) -> Table:
    optimum, design = job.once(dynamic_optimum), Design.of(job.values)
    attempts, values = Attempts(), [(BLANK, BLANK)] * len(LEVERAGES)
    for index, leverage in enumerate(LEVERAGES):

        def report(done: float, index: int = index) -> None:
            job.report((index + done) / len(LEVERAGES), f"Leverage of {LEVERAGES[index]}%")

        solve = partial(at_leverage, optimum, leverage / 100, same_growth=True)
        firm = attempts.attempt(solve, None, f"an issue at {leverage}%")
        if firm is not None:
            summary = summarise(firm, design, report)[job.values.text("simulation.weights")]
            values[index] = mean(summary.leverage), mean(summary.premium)
            job.monitor.partial(_leverage_table(job, values, attempts))
    attempts.require_any()
    return _leverage_table(job, values, attempts)


def _leverage_table(
    job: Job, values: list[tuple[Simulated, Simulated]], attempts: Attempts
) -> Table:
    definition = (
        "Every firm issues at this B/(B + S), refinances after the same growth of earnings as the "
        "optimal firm, and defaults when shareholders choose."
    )
    numbers = np.array([(x.value, y.value, y.error) for x, y in values])
    leverage, premium, error = numbers[~np.isnan(numbers[:, 0])].T
    curve = series("Premium", leverage, premium, band=(premium - 2 * error, premium + 2 * error))
    return Table(
        "The market's premium against its leverage",
        tuple(Row(f"issue_{each}", f"Issue at {each}%", PERCENT, definition) for each in LEVERAGES),
        (
            *_with_error("leverage", "Leverage", MARKET_ROWS[3].help),
            *_with_error("premium", "Premium", MARKET_ROWS[0].help),
        ),
        charts=(
            Chart("Equity premium", "Economy-wide leverage, %", "Annual premium, %", (curve,)),
        ),
        notes=(
            f"All rows use the same shocks. {WEIGHT_NOTES[job.values.text('simulation.weights')]}",
            design_note(Design.of(job.values)),
        ),
        warnings=tuple(attempts.warnings),
    ).with_figures(values)


def economies(job: Job) -> Iterator[pd.DataFrame]:
    """One frame for each economy; every rate is in percent."""
    import pandas as pd

    design, market = Design.of(job.values), Market(job.once(DYNAMIC.firm))
    for index in range(design.economies):
        checkpoint = partial(job.report, index / design.economies, "Simulating the market")
        markets = market.simulate(design.run(index, checkpoint))
        rates = {name: getattr(markets, name) for name in ("spread", "spread_vol", "default_rate")}
        for name, (moments, leverage) in markets.portfolios.items():
            rates[f"premium_{name}"] = moments.premium
            rates[f"volatility_{name}"] = moments.market_vol
            rates[f"jump_volatility_{name}"] = moments.jump_vol
            rates[f"leverage_{name}"] = leverage
        year = np.arange(1, len(markets.state) + 1) / design.steps_per_year
        dates = {"economy": index + 1, "year": year, "state": np.array(STATES)[markets.state]}
        yield pd.DataFrame(dates | {name: 100 * rate for name, rate in rates.items()})

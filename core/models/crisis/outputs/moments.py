"""Moments of the simulated panel: Table 4 and Table 5."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.markov import stationary
from crisislab.core.numerics.sampling import Simulated
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import DATA, MODEL, PAPER, SE, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP, Unit

from .. import pipeline
from ..pipeline import boundary_loss
from ..pricing.credit import BENCHMARK_MATURITY, MEASURES
from ..sample.grid import CrossSection
from ..sample.panel import Panel
from ..sample.variables import Prices
from .common import policy_warnings, short_sample_warnings

LEVERAGE_BINS = 50


def mean_and_sd_rows(key: str, label: str, unit: Unit, definition: str) -> tuple[Row, Row]:
    return (
        Row(f"{key}_mean", f"{label}, mean", unit, f"Mean of {definition}"),
        Row(f"{key}_sd", f"{label}, s.d.", unit, f"Standard deviation of {definition}"),
    )


LEVERAGE = mean_and_sd_rows(
    "leverage",
    "Leverage",
    PERCENT,
    "quasi-market leverage: debt at its value when last issued, over that plus equity.",
)
RETURN = mean_and_sd_rows(
    "return",
    "Return",
    PERCENT,
    "the monthly equity return over the one-month rate; the return is −100% in default.",
)
CDS = mean_and_sd_rows("cds", "5-year CDS", PERCENT_AS_BP, "the annual five-year CDS rate.")
IV = mean_and_sd_rows(
    "iv", "ATM IV", PERCENT, "the annual implied volatility of a one-month option at the money."
)
SKEW = mean_and_sd_rows(
    "skew",
    "IV skew",
    PERCENT,
    "the implied volatility of a put one s.d. out of the money, less that at the money.",
)
MARKET = Row(
    "market_sd",
    "Market, s.d.",
    PERCENT,
    "Standard deviation of the monthly equal-weighted mean of firms' excess returns.",
)
MOMENT_ROWS = (*LEVERAGE, *RETURN, *CDS, *IV, *SKEW, MARKET)
PERIODS = "Excess returns monthly; CDS and IV annual."

COST = mean_and_sd_rows(
    "bankruptcy_cost",
    "Bankruptcy cost",
    PERCENT,
    "the share of assets lost in default, in the long run.",
)
COST_Q = mean_and_sd_rows(
    "bankruptcy_cost_q",
    "Cost under Q",
    PERCENT,
    "the bankruptcy cost, in the risk-neutral long run.",
)
DEFAULT = (
    Row("pd_p", "5-year PD, P", PERCENT, "Mean actual probability of default within five years."),
    Row("pd_q", "5-year PD, Q", PERCENT, "Mean risk-neutral probability of default in five years."),
)
DEFAULT_SD = tuple(
    Row(f"{row.key}_sd", f"{row.label}, s.d.", PERCENT, "Its standard deviation over firm-months.")
    for row in DEFAULT
)
LOSS = tuple(
    Row(
        f"{key}_{measure.lower()}",
        f"LGD month {month}, {measure}",
        PERCENT,
        f"Mean loss on face value under {measure}, for a firm at its default threshold today that "
        f"defaults in month {month}.",
    )
    for key, month in (("lgd", 1), ("lgd5", BENCHMARK_MATURITY))
    for measure in "PQ"
)
MARKET_LEVERAGE = mean_and_sd_rows(
    "market_leverage", "Market leverage", PERCENT, "debt over debt plus equity, at market values."
)


def panel_moments(job: Job) -> Array:
    """`MOMENT_ROWS` in percent, with standard errors; shape (rows, 2)."""
    panel, prices = job.once(pipeline.panel), job.once(pipeline.prices)
    return 100 * np.array(
        [
            *panel.moments(prices.leverage),
            *panel.mean_and_sd(panel.returns),
            *panel.moments(prices.cds),
            *panel.moments(prices.iv),
            *panel.moments(prices.skew),
            panel.mean_and_sd(panel.market)[1],
        ]
    )


def moments(job: Job) -> Table:
    sample = "post-war" if job.values["simulation.sample"] == "postwar" else "population"
    values = job.once(panel_moments)
    firms, leverage = job.once(pipeline.panel).whole, job.once(pipeline.prices).leverage
    return Table(
        f"Moments of the {sample} panel",
        MOMENT_ROWS,
        (MODEL, SE, PAPER, DATA),
        values,
        (leverage_chart({"Simulated": firms}, leverage),),
        notes=(PERIODS,),
        warnings=(*policy_warnings(job), *short_sample_warnings(job)),
    )


def leverage_chart(groups: dict[str, CrossSection], leverage: Array) -> Chart:
    edges = np.linspace(0, 100, LEVERAGE_BINS + 1)
    lines = []
    for label, firms in groups.items():
        shares = firms.shares_between(100 * leverage, edges)
        lines.append(series(label, (edges[1:] + edges[:-1]) / 2, 100 * shares / np.diff(edges)))
    return Chart("Distribution of leverage", "Leverage, %", "Density, % of firms", tuple(lines))


def long_run_moments(shares: Array, by_state: Array) -> tuple[Simulated, Simulated]:
    """The exact mean and standard deviation of something that depends on the state alone."""
    mean = float(shares @ by_state)
    return Simulated(mean, np.nan), Simulated(
        float(np.sqrt(shares @ (by_state - mean) ** 2)), np.nan
    )


def loss_estimates(panel: Panel, prices: Prices) -> list[Simulated]:
    """The `LOSS` rows."""
    months = [1, BENCHMARK_MATURITY]
    by_batch = [boundary_loss(prices.credit, panel.state_shares, m, months) for m in MEASURES]
    return [panel.estimate(losses[:, month]) for month in range(2) for losses in by_batch]


def credit(job: Job) -> Table:
    panel, prices, firm = (
        job.once(pipeline.panel),
        job.once(pipeline.prices),
        job.once(pipeline.unlevered),
    )
    economy = firm.economy
    defaults = [panel.moments(prices.default_probability(measure)) for measure in MEASURES]
    estimates = [
        *long_run_moments(economy.chain.shares, firm.bankruptcy_cost),
        *long_run_moments(stationary(economy.risk_neutral), firm.bankruptcy_cost),
        *(mean for mean, _ in defaults),
        *(sd for _, sd in defaults),
        *loss_estimates(panel, prices),
        *panel.moments(prices.leverage),
        *panel.moments(prices.market_leverage),
    ]
    return Table(
        "Credit market moments",
        (*COST, *COST_Q, *DEFAULT, *DEFAULT_SD, *LOSS, *LEVERAGE, *MARKET_LEVERAGE),
        (MODEL, SE, PAPER),
        100 * np.array(estimates),
        warnings=(*policy_warnings(job), *short_sample_warnings(job)),
    )

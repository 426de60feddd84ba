"""Moments over the sample of firm-months: Table 4 and Table 5."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.markov import stationary
from crisislab.core.numerics.sampling import stack_sd
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import DATA, MODEL, PAPER, SE, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP, Unit

from .. import pipeline
from ..pipeline import boundary_loss
from ..pricing.credit import BENCHMARK_MATURITY, MEASURES
from ..sample.grid import CrossSection
from ..sample.sample import Sample
from ..sample.variables import Prices
from .common import over_sample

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


def sample_moments(job: Job) -> Array:
    """The stack of `MOMENT_ROWS`, in percent."""
    sample, prices = job.once(pipeline.sample), job.once(pipeline.prices)
    mean, square, market_square = sample.estimate(job.once(pipeline.returns)).T
    return 100 * np.column_stack(
        (
            sample.moments(prices.leverage),
            mean,
            stack_sd(mean, square),
            *map(sample.moments, (prices.cds, prices.iv, prices.skew)),
            stack_sd(mean, market_square),
        )
    )


def moments(job: Job) -> Table:
    kind = "post-war sample" if job.values["simulation.sample"] == "postwar" else "population"
    firms, leverage = job.once(pipeline.sample).whole, job.once(pipeline.prices).leverage
    chart = leverage_chart({"Firm-months": firms}, leverage)
    columns = (MODEL, SE, PAPER, DATA)
    table = Table(f"Moments of the {kind}", MOMENT_ROWS, columns, charts=(chart,), notes=(PERIODS,))
    return over_sample(job, table, job.once(sample_moments))


def leverage_chart(groups: dict[str, CrossSection], leverage: Array) -> Chart:
    edges = np.linspace(0, 100, LEVERAGE_BINS + 1)
    lines = []
    for label, firms in groups.items():
        shares = firms.shares_between(100 * leverage, edges)
        lines.append(series(label, (edges[1:] + edges[:-1]) / 2, 100 * shares / np.diff(edges)))
    return Chart("Distribution of leverage", "Leverage, %", "Density, % of firms", tuple(lines))


def long_run_moments(shares: Array, by_state: Array) -> Array:
    """The exact mean and standard deviation of something that depends on the state alone."""
    mean = shares @ by_state
    return np.array([mean, np.sqrt(shares @ (by_state - mean) ** 2)])


def loss_rates(sample: Sample, prices: Prices) -> Array:
    """The stack of the `LOSS` rows."""
    months = [1, BENCHMARK_MATURITY]
    by_batch = [boundary_loss(prices.credit, sample.state_shares, m, months) for m in MEASURES]
    return sample.estimate(np.stack(by_batch, axis=-1).reshape(len(sample.sizes), -1))


def credit(job: Job) -> Table:
    sample, prices = job.once(pipeline.sample), job.once(pipeline.prices)
    cost, economy = prices.claims.firm.bankruptcy_cost, prices.claims.firm.economy
    defaults = np.stack([sample.moments(prices.default_probability(m)) for m in MEASURES], axis=-1)
    stacks = (
        sample.known(long_run_moments(economy.chain.shares, cost)),
        sample.known(long_run_moments(stationary(economy.risk_neutral), cost)),
        defaults.reshape(len(defaults), -1),
        loss_rates(sample, prices),
        sample.moments(prices.leverage),
        sample.moments(prices.market_leverage),
    )
    rows = (*COST, *COST_Q, *DEFAULT, *DEFAULT_SD, *LOSS, *LEVERAGE, *MARKET_LEVERAGE)
    table = Table("Credit market moments", rows, (MODEL, SE, PAPER))
    return over_sample(job, table, 100 * np.hstack(stacks))

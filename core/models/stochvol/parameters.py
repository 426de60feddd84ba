"""The parameters of the stochastic-variance model, and the rules that tie them together."""

from collections.abc import Iterator
from functools import partial

from ...errors import Problem
from ...parameters import Parameter, Range, Values

MOST_ENTRIES = 30
"""Of ratings, of maturities and of each list of comparative statics: each entry costs solves."""
LARGEST_BOUNDARY_SHARE = 0.999
"""Of assets. A firm that starts nearer to its boundary is as good as in default."""

RATINGS = "targets.ratings"
VOLATILITIES = Range(0.01, 2)
LEVERAGES = Range(0.001, 5)
PREMIA = Range(-0.5, 0.5)
VOLS_OF_VARIANCE = Range(0, 3)
CORRELATIONS = Range(-1, 1)
RISK_PRICES = Range(-100, 100)
YEARS = Range(1, 50)

FIRM = (
    Parameter(
        key="firm.leverage",
        label="Leverage",
        symbol="L",
        help="Face value of debt over assets. Each rating has its own.",
        range=LEVERAGES,
        step=0.01,
    ),
    Parameter(
        key="firm.volatility",
        label="Asset volatility",
        symbol="√θ",
        unit="a year",
        help="Root of the long-run mean of asset variance. Calibration finds each rating's.",
        range=VOLATILITIES,
        step=0.005,
    ),
    Parameter(
        key="firm.payout",
        label="Payout",
        symbol="δ",
        unit="a year",
        help="Dividends and interest as a share of assets, for every rating too.",
        range=Range(-0.1, 0.5),
        step=0.005,
    ),
    Parameter(
        key="firm.equity_premium",
        label="Equity premium",
        symbol="πE",
        unit="a year",
        help="With the debt premium it sets the actual drift of assets; prices do not use it.",
        range=PREMIA,
        step=0.0025,
    ),
    Parameter(
        key="firm.debt_premium",
        label="Debt premium",
        symbol="πD",
        unit="a year",
        help="Expected excess return on the firm's debt; the paper takes its spread.",
        range=PREMIA,
        step=0.001,
    ),
)

VARIANCE = (
    Parameter(
        key="variance.risk_price",
        label="Price of risk",
        symbol="k",
        help="Price of variance risk: the risk-neutral mean reversion is κ − kσ.",
        range=RISK_PRICES,
        step=0.25,
    ),
    Parameter(
        key="variance.volatility",
        label="Vol of variance",
        symbol="σ",
        help="Volatility of asset variance; 0 gives the model of Black and Cox.",
        range=VOLS_OF_VARIANCE,
        step=0.01,
    ),
    Parameter(
        key="variance.correlation",
        label="Correlation",
        symbol="ρ",
        help="Correlation of the shocks to assets and to their variance.",
        range=CORRELATIONS,
        step=0.05,
    ),
    Parameter(
        key="variance.mean_reversion",
        label="Mean reversion",
        symbol="κ",
        unit="a year",
        help="Speed at which asset variance returns to its long-run mean.",
        range=Range(0.01, 100),
        step=0.1,
    ),
    Parameter(
        key="variance.start",
        label="Starting level",
        symbol="√(V0/θ)",
        help="Today's asset volatility over its long-run level.",
        range=Range(0.1, 10),
        default=1.0,
        step=0.05,
    ),
)

DEBT = (
    Parameter(
        key="market.rate",
        label="Riskless rate",
        symbol="r",
        unit="a year",
        help="The constant riskless rate.",
        range=Range(0.001, 0.5),
        step=0.005,
    ),
    Parameter(
        key="debt.boundary",
        label="Default boundary",
        symbol="XD/P",
        help="The level of assets at which the firm defaults, over the face value of debt.",
        range=Range(0.01, 5),
        step=0.01,
    ),
    Parameter(
        key="debt.recovery",
        label="Recovery",
        symbol="1−ω",
        help="Share of each promised payment that is still made after default.",
        range=Range(0, 1),
        step=0.01,
    ),
    Parameter(
        key="debt.default",
        label="Default rule",
        help="at-maturity cuts a payment only if assets are below the boundary on its date.",
        kind="choice",
        choices=("first-passage", "at-maturity"),
        default="first-passage",
    ),
    Parameter(
        key="debt.coupon_spread",
        label="Coupon spread",
        symbol="c/P−r",
        unit="a year",
        help="Coupon rate, above the riskless rate, of the perpetual debt behind equity.",
        range=Range(0, 0.5),
        default=0.0,
        step=0.0025,
    ),
    Parameter(
        key="debt.tax",
        label="Tax rate",
        symbol="η",
        help="Share of the coupon that taxes refund; it moves equity only.",
        range=Range(0, 1, open_high=True),
        default=0.0,
        step=0.01,
    ),
    Parameter(
        key="debt.liquidation_cost",
        label="Liquidation cost",
        symbol="α",
        help="Share of assets lost in default; it moves the perpetual debt only.",
        range=Range(0, 1),
        default=0.0,
        step=0.01,
    ),
)

_target = partial(Parameter, shape="list", entries=RATINGS)

CALIBRATION = (
    Parameter(
        key="calibration.maturity",
        label="Maturity",
        unit="years",
        help="The horizon of the default rates and spreads in the targets; change them with it.",
        kind="integer",
        range=YEARS,
        step=1,
    ),
    Parameter(
        key="calibration.convention",
        label="Spread convention",
        help="Which spread is matched: par coupon less the riskless one (true) or less r.",
        kind="choice",
        choices=("true", "printed"),
        default="true",
    ),
    Parameter(
        key="calibration.debt_premium",
        label="Debt premium from",
        symbol="πD",
        help="With four targets, the spread that stands for the expected excess return on debt.",
        kind="choice",
        choices=("model", "market", "zero"),
        default="model",
    ),
    Parameter(
        key="calibration.liquidity",
        label="Liquidity part",
        unit="a year",
        help="Taken off every market spread; Table 2.5 takes 0.0051.",
        range=Range(0, 0.1),
        default=0.0,
        step=0.0005,
    ),
    Parameter(
        key=RATINGS,
        label="Ratings",
        help="The names of the groups of firms to calibrate.",
        kind="text",
        shape="list",
    ),
    _target(
        key="targets.leverage",
        label="Leverage",
        symbol="L",
        help="The rating's face value of debt over assets.",
        range=LEVERAGES,
        step=0.01,
    ),
    _target(
        key="targets.equity_premium",
        label="Premium",
        symbol="πE",
        unit="a year",
        help="The rating's equity premium.",
        range=PREMIA,
        step=0.0025,
    ),
    _target(
        key="targets.default_probability",
        label="Default rate",
        help="Share of the rating's firms that default within calibration.maturity.",
        range=Range(1e-5, 0.99),
    ),
    _target(
        key="targets.spread",
        label="Spread",
        unit="a year",
        help="The rating's market spread, the fifth target; 0 for none.",
        range=Range(0, 0.5),
        step=0.0005,
    ),
    _target(
        key="targets.equity_volatility",
        label="Equity vol",
        unit="a year",
        help="The rating's volatility of equity, the sixth target; 0 for none.",
        range=Range(0, 3),
        step=0.005,
    ),
)

_on_view = partial(Parameter, shape="list", setting=True)

MATURITIES = _on_view(
    key="view.maturities",
    label="Maturities",
    unit="years",
    help="The rows of the tables by maturity.",
    kind="integer",
    range=YEARS,
    default=(1, 2, 3, 4, 5, 7, 10, 15, 20),
)

STATICS = (
    _on_view(
        key="view.vols_of_variance",
        label="Vols of variance",
        help="The values of σ in the comparative statics.",
        range=VOLS_OF_VARIANCE,
        default=(0.3, 0.6),
    ),
    _on_view(
        key="view.correlations",
        label="Correlations",
        help="The values of ρ in the comparative statics.",
        range=CORRELATIONS,
        default=(0.0, -0.3, -0.6),
    ),
    _on_view(
        key="view.risk_prices",
        label="Prices of risk",
        help="The values of k in the comparative statics.",
        range=RISK_PRICES,
        default=(3.0, 7.0),
    ),
)

DATA = (
    Parameter(
        key="data.panel",
        label="CDS panel",
        help="A CSV or xlsx file of CDS spreads, equity volatility and leverage by firm and month.",
        kind="file",
        default="",
        setting=True,
    ),
    Parameter(
        key="data.hints",
        label="Hints",
        help="Answers to doubts about the file, such as: leverage.unit = percent; decimal = comma.",
        kind="text",
        default="",
        setting=True,
    ),
    Parameter(
        key="data.variance",
        label="Asset variance",
        help="two-pass is the paper's; implied finds it from equity volatility at every trial.",
        kind="choice",
        choices=("two-pass", "implied"),
        default="two-pass",
        setting=True,
    ),
)

SIMULATION = (
    Parameter(
        key="simulation.firms",
        label="Firms",
        help="Firms in the simulated CDS panel.",
        kind="integer",
        range=Range(1, 1000),
        default=2,
        step=1,
        setting=True,
    ),
    Parameter(
        key="simulation.months",
        label="Months",
        help="Length of the simulated CDS panel; a firm that defaults leaves it.",
        kind="integer",
        range=Range(1, 1200),
        default=84,
        step=12,
        setting=True,
    ),
    Parameter(
        key="simulation.noise",
        label="Quote noise",
        help="Standard deviation of the error in a simulated CDS quote, as a share of it.",
        range=Range(0, 0.5),
        default=0.02,
        step=0.005,
        setting=True,
    ),
    Parameter(
        key="simulation.seed",
        label="Seed",
        help="Fixes the random numbers of the simulated panel.",
        kind="integer",
        range=Range(0, 2**53),
        default=1,
        step=1,
        setting=True,
    ),
)

PARAMETERS = (*VARIANCE, *FIRM, *DEBT, *CALIBRATION, MATURITIES, *STATICS, *DATA, *SIMULATION)


def check(values: Values) -> Iterator[Problem]:
    """The faults that involve more than one key."""
    for key in (RATINGS, "view.maturities", *(p.key for p in STATICS)):
        if not 0 < len(values.numbers(key)) <= MOST_ENTRIES:
            yield Problem(f"The list must have from 1 to {MOST_ENTRIES} entries.", key)
    maturities = values.integers("view.maturities")
    if sorted(set(maturities)) != list(maturities):
        yield Problem("The maturities must rise.", "view.maturities", "Give each once, in order.")
    ratings = values.texts(RATINGS)
    yield from _check_solvent(values, "The firm", "firm.leverage", values.number("firm.leverage"))
    for name, leverage in zip(ratings, values.numbers("targets.leverage"), strict=True):
        yield from _check_solvent(values, name, "targets.leverage", leverage)
    for name, spread in zip(ratings, values.numbers("targets.spread"), strict=True):
        if 0 < spread <= values.number("calibration.liquidity"):
            message = f"The liquidity part leaves nothing of the spread of {name}."
            yield Problem(message, "calibration.liquidity", f"Keep it below {spread:g}.")


def _check_solvent(values: Values, who: str, key: str, leverage: float) -> Iterator[Problem]:
    share = leverage * values.number("debt.boundary")
    if share > LARGEST_BOUNDARY_SHARE:
        message = f"{who} starts in default: leverage times debt.boundary is {share:.4g}."
        yield Problem(message, key, f"Keep that at most {LARGEST_BOUNDARY_SHARE}.")

"""The parameters of the calibration by rating."""

from functools import partial

from crisislab.core.spec.parameters import Parameter, Range

from .economy import LEVERAGES, PREMIA, YEARS

RATINGS = "targets.ratings"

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
        help="Which spread is matched: par coupon less the riskless one, or less r (printed).",
        kind="choice",
        choices=("over-riskless", "printed"),
        default="over-riskless",
    ),
    Parameter(
        key="calibration.debt_premium",
        label="Debt premium from",
        symbol="πD",
        help="With four targets, the spread that is used as the expected excess return on debt.",
        kind="choice",
        choices=("model", "market", "zero"),
        default="model",
    ),
    Parameter(
        key="calibration.liquidity",
        label="Liquidity premium",
        unit="annual",
        help="Subtracted from every market spread; Table 2.5 uses 0.0051.",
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
        unit="annual",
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
        unit="annual",
        help="The rating's market spread, the fifth target; 0 for none.",
        range=Range(0, 0.5),
        step=0.0005,
    ),
    _target(
        key="targets.equity_volatility",
        label="Equity vol",
        unit="annual",
        help="The rating's volatility of equity, the sixth target; 0 for none.",
        range=Range(0, 3),
        step=0.005,
    ),
)

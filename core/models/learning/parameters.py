"""The parameters of the learning model, and the rules that tie them together."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from crisislab.core.errors import Problem
from crisislab.core.models.common.parameters import (
    CORPORATE_TAX,
    EIS,
    RISK_AVERSION,
    TIME_PREFERENCE,
)
from crisislab.core.spec.parameters import Parameter, Range, Values
from crisislab.core.spec.readings import Reading

_annual = partial(Parameter, unit="annual")
_by_state = partial(_annual, shape="list", entries=("high", "low"))
_drift = partial(_by_state, label="Drift", range=Range(-1, 1))
_loading = partial(_annual, range=Range(-2, 2), step=0.005)
_specific_volatility = partial(_annual, label="Specific volatility", step=0.005)

AMOUNT = Range(1e-6, 1e12)
"""Earnings, the coupon and the barrier may be in any unit of money, as long as it is the same."""

CONSUMPTION = (
    _drift(
        key="consumption.drift",
        symbol="θC",
        help="Expected consumption growth in the hidden state.",
        step=0.001,
    ),
    _annual(
        key="consumption.volatility",
        label="Volatility",
        symbol="σC",
        help="Volatility of consumption growth.",
        range=Range(0.001, 1),
        step=0.001,
    ),
    _by_state(
        key="cycle.exit_rate",
        reading=Reading("rate"),
        label="Exit rate",
        symbol="λ",
        help="Annual intensity of leaving the state, which lasts 1/λ years on average.",
        range=Range(0.001, 12),
        step=0.005,
    ),
)

LIQUIDITY = (
    _drift(
        key="liquidity.drift",
        symbol="θL",
        help="Expected growth of liquidity in the hidden state.",
        step=0.01,
    ),
    _loading(
        key="liquidity.consumption_loading",
        label="Consumption loading",
        symbol="σL1",
        help="Response of liquidity to the consumption shock.",
    ),
    _specific_volatility(
        key="liquidity.volatility",
        symbol="σL2",
        help="Noise in the liquidity signal. The lower it is, the faster the investor learns.",
        range=Range(0.001, 10),
    ),
    Parameter(
        key="liquidity.observed",
        label="Observed",
        help="Whether the investor learns from liquidity, or from consumption only.",
        kind="switch",
        default=True,
    ),
)

PREFERENCES = (RISK_AVERSION, EIS, TIME_PREFERENCE)

EARNINGS = (
    _drift(
        key="earnings.drift",
        symbol="θX",
        help="Expected growth of the firm's earnings in the hidden state.",
        step=0.005,
    ),
    _loading(
        key="earnings.consumption_loading",
        label="Consumption loading",
        symbol="σX1",
        help="Response of earnings to the consumption shock.",
    ),
    _loading(
        key="earnings.liquidity_loading",
        label="Liquidity loading",
        symbol="σX2",
        help="Response of earnings to the liquidity shock.",
    ),
    _specific_volatility(
        key="earnings.idiosyncratic_vol",
        symbol="σX3",
        help="Idiosyncratic volatility of the firm's earnings.",
        range=Range(0.01, 2),
    ),
)

FIRM = (
    _annual(
        key="firm.earnings",
        label="Current earnings",
        symbol="X",
        help="Earnings before interest and taxes. The paper gives no value.",
        range=AMOUNT,
    ),
    _annual(
        key="firm.coupon",
        label="Coupon",
        symbol="c",
        help="Coupon of the perpetual debt. The paper gives no value.",
        range=AMOUNT,
    ),
    _annual(
        key="firm.default_barrier",
        label="Default barrier",
        symbol="XB",
        help="The firm defaults when earnings fall to this level. The paper gives no value.",
        range=AMOUNT,
    ),
    Parameter(
        key="firm.recovery",
        label="Recovery",
        symbol="α",
        help="Share of the unlevered assets that creditors recover. The paper gives no value.",
        range=Range(0, 1),
        step=0.02,
    ),
    replace(CORPORATE_TAX, help="Effective tax rate on shareholders' cash flow.", step=0.01),
    Parameter(
        key="firm.formulas",
        label="Formulas",
        help="Exact formulas, or the printed (3.20), (3.22) and (D.2.5), which misprice default.",
        kind="choice",
        choices=("exact", "printed"),
        default="exact",
    ),
)

DIVIDEND = (
    Parameter(
        key="dividend.leverage",
        label="Leverage",
        symbol="φ",
        help="The stock index's dividend grows at φ times consumption growth, less ω.",
        range=Range(0, 20),
        step=0.1,
    ),
    _annual(
        key="dividend.drift_offset",
        label="Drift offset",
        symbol="ω",
        help="Amount subtracted from the growth rate of the stock index's dividend.",
        range=Range(-1, 1),
        step=0.001,
    ),
    _specific_volatility(
        key="dividend.idiosyncratic_vol",
        symbol="σY",
        help="Volatility of the dividend that is unrelated to consumption and liquidity.",
        range=Range(0, 2),
    ),
)

BELIEF = Parameter(
    key="view.belief",
    label="Belief",
    symbol="π",
    help="Probability of the high-growth state at which the summary tables are evaluated.",
    range=Range(0, 1),
    default=0.68,
    step=0.02,
    setting=True,
)

PARAMETERS = (BELIEF, *PREFERENCES, *CONSUMPTION, *LIQUIDITY, *EARNINGS, *FIRM, *DIVIDEND)


def check(values: Values) -> Iterator[Problem]:
    high, low = values.numbers("consumption.drift")
    if high < low:
        message = f"Growth in the high state, {high:g}, is below that in the low state, {low:g}."
        yield Problem(message, "consumption.drift", "Give the high state first.")
    earnings, barrier = values.number("firm.earnings"), values.number("firm.default_barrier")
    if barrier >= earnings:
        message = f"The firm is in default: earnings are {earnings:g}, the barrier {barrier:g}."
        yield Problem(message, "firm.default_barrier", "Put the barrier below firm.earnings.")

"""The parameters of the two-state economy and of the firm in it."""

from dataclasses import replace

from crisislab.core.models.common.parameters import (
    CORPORATE_TAX,
    EIS,
    RISK_AVERSION,
    TIME_PREFERENCE,
)
from crisislab.core.spec.parameters import Parameter, Range
from crisislab.core.spec.readings import Reading

STATES = ("recession", "boom")

CYCLE = (
    Parameter(
        key="cycle.exit_rate",
        reading=Reading("rate"),
        label="Exit rate",
        symbol="λ",
        unit="annual",
        help="Actual rate of leaving the state, which lasts 1/λ years on average.",
        shape="list",
        entries=STATES,
        range=Range(0.01, 12),
        step=0.01,
    ),
)

CONSUMPTION = (
    Parameter(
        key="consumption.drift",
        label="Drift",
        symbol="g",
        unit="annual",
        help="Expected growth of consumption in the state.",
        shape="list",
        entries=STATES,
        range=Range(-0.2, 0.2),
        step=0.001,
    ),
    Parameter(
        key="consumption.volatility",
        label="Volatility",
        symbol="σC",
        unit="annual",
        help="Volatility of consumption growth in the state.",
        shape="list",
        entries=STATES,
        range=Range(0, 0.3),
        step=0.001,
    ),
)

PREFERENCES = (
    RISK_AVERSION,
    replace(EIS, range=Range(0.05, 10), step=0.01),
    replace(TIME_PREFERENCE, range=Range(0, 0.5, open_low=True), step=0.0005),
)

EARNINGS = (
    Parameter(
        key="earnings.drift",
        label="Drift",
        symbol="θ",
        unit="annual",
        help="Expected growth of a firm's earnings in the state.",
        shape="list",
        entries=STATES,
        range=Range(-0.5, 0.5),
        step=0.001,
    ),
    Parameter(
        key="earnings.systematic_vol",
        label="Systematic volatility",
        symbol="σs",
        unit="annual",
        help="Volatility of the shock to earnings that all firms share, in the state.",
        shape="list",
        entries=STATES,
        range=Range(0, 1),
        step=0.005,
    ),
    Parameter(
        key="earnings.idiosyncratic_vol",
        label="Idiosyncratic volatility",
        symbol="σid",
        unit="annual",
        help="Volatility of a firm's own shock to earnings.",
        range=Range(0, 1),
        step=0.005,
    ),
    Parameter(
        key="earnings.correlation",
        label="Correlation",
        symbol="ρ",
        help="Correlation of the systematic shock to earnings with the shock to consumption.",
        range=Range(-1, 1),
        step=0.02,
    ),
)

ECONOMY = (*PREFERENCES, *CYCLE, *CONSUMPTION, *EARNINGS)

FIRM = (
    replace(CORPORATE_TAX, range=Range(0, 0.9)),
    Parameter(
        key="firm.recovery",
        label="Recovery",
        symbol="α",
        help="Share of the unlevered after-tax value that is left in a liquidation in the state.",
        shape="list",
        entries=STATES,
        range=Range(0, 1),
        step=0.01,
    ),
)

"""The parameters of the firm: its earnings, taxes and costs."""

from dataclasses import replace

from crisislab.core.models.common.parameters import CORPORATE_TAX
from crisislab.core.spec.parameters import Parameter, Range

from .economy import FRACTION

EARNINGS = (
    Parameter(
        key="earnings.drift_scale",
        label="Drift scale",
        symbol="φμ",
        help="How much more the drift of earnings moves across states than that of consumption.",
        range=Range(-50, 50),
        step=0.1,
    ),
    Parameter(
        key="earnings.systematic_vol",
        label="Systematic vol",
        symbol="φσ0",
        unit="monthly",
        help="Long-run mean of the volatility of the earnings shock that all firms share.",
        range=Range(0, 1),
        step=0.001,
    ),
    Parameter(
        key="earnings.systematic_vol_scale",
        label="Systematic scale",
        symbol="φσ1",
        help="Rise in systematic volatility for each unit of consumption volatility.",
        range=Range(-500, 500),
        step=0.5,
    ),
    Parameter(
        key="earnings.idiosyncratic_vol",
        label="Idiosyncratic vol",
        symbol="φζ0",
        unit="monthly",
        help="Long-run mean of the volatility of a firm's own earnings shock.",
        range=Range(0, 1),
        step=0.001,
    ),
    Parameter(
        key="earnings.idiosyncratic_vol_scale",
        label="Idiosyncratic scale",
        symbol="φζ1",
        help="Rise in idiosyncratic volatility for each unit of consumption volatility.",
        range=Range(-500, 500),
        step=0.5,
    ),
    Parameter(
        key="earnings.correlation",
        label="Correlation",
        symbol="ρ",
        help="Correlation of the systematic earnings shock with the consumption shock.",
        range=Range(-1, 1),
        step=0.05,
    ),
)

FIRM = (
    replace(CORPORATE_TAX, symbol="τc"),
    Parameter(
        key="firm.equity_tax",
        label="Equity tax",
        symbol="τe",
        help="Personal tax rate on dividends.",
        range=FRACTION,
        step=0.005,
    ),
    Parameter(
        key="firm.interest_tax",
        label="Interest tax",
        symbol="τi",
        help="Personal tax rate on coupons.",
        range=FRACTION,
        step=0.005,
    ),
    Parameter(
        key="firm.debt_issuance_cost",
        label="Debt issue cost",
        symbol="φd",
        help="Cost of an issue, as a share of all debt then outstanding.",
        range=FRACTION,
        step=0.001,
    ),
    Parameter(
        key="firm.equity_issuance_cost",
        label="Equity issue cost",
        symbol="φe",
        help="Cost of each unit that shareholders put in when earnings fall short of the coupon.",
        range=Range(0, 1),
        step=0.005,
    ),
    Parameter(
        key="firm.bankruptcy_cost",
        label="Bankruptcy cost",
        symbol="ω0",
        help="Long-run mean of the share of assets lost in default.",
        range=Range(0, 1),
        step=0.01,
    ),
    Parameter(
        key="firm.bankruptcy_cost_cyclicality",
        label="Cost cyclicality",
        symbol="ω1",
        help="Rise in the bankruptcy cost as consumption's drift over its volatility falls.",
        range=Range(-10, 10),
        step=0.005,
    ),
    Parameter(
        key="credit.constant_lgd",
        label="Constant loss rate",
        help="Price CDS with one loss rate, the sample's mean for a default next month.",
        kind="switch",
        default=False,
    ),
    Parameter(
        key="credit.recursion",
        label="Recursion",
        help="How credit is priced: exactly, or on the paper's grid, which loses some defaults.",
        kind="choice",
        choices=("exact", "paper-grid"),
        default="exact",
    ),
    Parameter(
        key="credit.non_credit_spread",
        label="Non-credit spread",
        unit="annual",
        help="A constant part of the CDS rates of named firms that is not credit risk.",
        range=Range(0, 0.1),
        default=0.0,
        step=0.0001,
    ),
)

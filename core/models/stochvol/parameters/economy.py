"""The parameters of the variance, the firm and its debt."""

from dataclasses import replace

from crisislab.core.models.common.parameters import CORPORATE_TAX
from crisislab.core.spec.parameters import Parameter, Range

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
        unit="annual",
        help="Square root of long-run asset variance. Each rating's is calibrated instead.",
        range=VOLATILITIES,
        step=0.005,
    ),
    Parameter(
        key="firm.payout",
        label="Payout",
        symbol="δ",
        unit="annual",
        help="Dividends and interest as a share of assets; it applies to every rating too.",
        range=Range(-0.1, 0.5),
        step=0.005,
    ),
    Parameter(
        key="firm.equity_premium",
        label="Equity premium",
        symbol="πE",
        unit="annual",
        help="With the debt premium it sets the actual drift of assets; prices do not use it.",
        range=PREMIA,
        step=0.0025,
    ),
    Parameter(
        key="firm.debt_premium",
        label="Debt premium",
        symbol="πD",
        unit="annual",
        help="Expected excess return on the firm's debt; the paper takes its spread.",
        range=PREMIA,
        step=0.001,
    ),
    replace(
        CORPORATE_TAX,
        help="Tax rate at which coupons are deductible; it affects equity only.",
        default=0.0,
        step=0.01,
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
        unit="annual",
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
        unit="annual",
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
        unit="annual",
        help="Coupon rate, above the riskless rate, of the perpetual debt behind equity.",
        range=Range(0, 0.5),
        default=0.0,
        step=0.0025,
    ),
    Parameter(
        key="debt.liquidation_cost",
        label="Liquidation cost",
        symbol="α",
        help="Share of assets lost in default; it affects the perpetual debt only.",
        range=Range(0, 1),
        default=0.0,
        step=0.01,
    ),
)

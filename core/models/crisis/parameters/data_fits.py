"""How the model meets a user's data: a panel (section 3.4), consumption (2.1) or CDS curves."""

import math

from crisislab.core.spec.data_fits import (
    QUASI_MARKET,
    Caution,
    ConsumptionFit,
    Crises,
    CurveFit,
    PanelFit,
    Variable,
)
from crisislab.core.spec.parameters import Range

BID_ASK = Caution(
    "spread",
    "In a file of stocks this header means the bid-ask spread, not the five-year CDS rate.",
    beside=("prc", "price", "bid", "ask", "bidlo", "askhi", "shrout", "permno", "permco"),
)

PANEL_FIT = PanelFit(
    variables=(
        Variable(
            name="leverage",
            aliases=("lev", "market leverage", "quasi-market leverage", "leverage ratio"),
            typical=(0.5, 100),
            range=Range(0, 100),
            cautions=(QUASI_MARKET,),
            mean="moments.leverage_mean",
            sd="moments.leverage_sd",
        ),
        Variable(
            name="return",
            aliases=(
                *("excess return", "excess returns", "excess ret", "return excess", "ret excess"),
                *("exret", "xret", "eret", "retex", "ret exc", "ret-rf", "return-rf"),
            ),
            raw=(
                *("ret", "returns", "equity return", "stock return", "raw return", "total return"),
                *("ret raw", "mthret", "dlyret", "trt1m"),
            ),
            typical=(0.3, 25),
            range=Range(-105, 10_000),  # An excess return can pass −100% by the riskless rate.
            mean="moments.return_mean",
            sd="moments.return_sd",
            market_sd="moments.market_sd",
        ),
        Variable(
            name="cds",
            aliases=(
                *("cds rate", "cds spread", "cds 5y", "5y cds", "5-year cds", "cds 5yr", "cds5"),
                *("spread", "spread 5y", "par spread"),
            ),
            cautions=(BID_ASK,),
            typical=(0.03, 15),
            range=Range(0, 10_000),
            mean="moments.cds_mean",
            sd="moments.cds_sd",
        ),
        Variable(
            name="iv",
            aliases=("atm iv", "iv atm", "atm", "implied vol", "implied volatility", "atm vol"),
            typical=(3, 200),
            range=Range(0, 10_000),
            mean="moments.iv_mean",
            sd="moments.iv_sd",
        ),
        Variable(
            name="skew",
            aliases=("iv skew", "skew iv", "volatility skew"),
            typical=(0.25, 20),
            range=Range(-500, 500),
            mean="moments.skew_mean",
            sd="moments.skew_sd",
        ),
    ),
    free={
        "preferences.risk_aversion": (2, 20),
        "earnings.drift_scale": (0.5, 8),
        "earnings.systematic_vol": (0.01, 0.06),
        "earnings.systematic_vol_scale": (0, 50),
        "earnings.idiosyncratic_vol": (0.02, 0.09),
        "earnings.idiosyncratic_vol_scale": (0, 60),
        "firm.bankruptcy_cost": (0.02, 0.7),
        "firm.bankruptcy_cost_cyclicality": (0, 0.3),
    },
    firms="simulation.firms",
    length="simulation.years",
    months_each=12,
    simulating={"simulation.method": "panel"},
)


def crisis_state(crises: Crises) -> dict[str, float]:
    """The crisis parameters that give this mean length, mean decline and share of time.

    A crisis lasts a geometric number of months, so with g the mean growth factor of a month, the
    mean ratio of trough to peak is (1 − p3) g / (1 − p3 g). Footnote 10 of the paper.
    """
    ending, ratio = 1 / crises.months, 1 - crises.fall
    growth = ratio / (ending + (1 - ending) * ratio)
    values = {
        "consumption.crisis_persistence": 1 - ending,
        "consumption.crisis_rate": 12 * ending * crises.share / (1 - crises.share),
        "consumption.drift.crisis": 12 * math.log(growth),
    }
    if crises.volatility > 0:
        values["consumption.volatility.crisis"] = crises.volatility
        values["consumption.drift.crisis"] -= crises.volatility**2 / 2
    return values


CONSUMPTION_FIT = ConsumptionFit(
    cells=(
        "consumption.mean",
        "consumption.sd",
        "consumption.skewness",
        "consumption.kurtosis",
        "consumption.ac1",
    ),
    free={
        "consumption.drift.boom": (0.01, 0.06),
        "consumption.drift.recession": (-0.02, 0.025),
        "consumption.volatility.boom": (0.002, 0.03),
        "consumption.volatility.recession": (0.002, 0.04),
        "consumption.persistence": (0.85, 0.998),
    },
    crisis_state=crisis_state,
    worst_fall="simulation.worst_fall",
)

CURVE_FIT = CurveFit(
    table="curves",
    free={
        "consumption.crisis_rate": (0.0002, 0.1),
        "consumption.crisis_persistence": (0.8, 0.995),
        "preferences.risk_aversion": (2, 20),
        "earnings.drift_scale": (0.5, 8),
        "earnings.idiosyncratic_vol_scale": (0, 60),
        "credit.non_credit_spread": (0, 0.01),
    },
    firms="data.firms",
    hints="data.hints",
    afresh={"portfolio.same_firms": False},
    on_rate_alone={"portfolio.match_on": "cds"},
    implied=("crisis_risk.within_1y.q", "crisis_risk.within_5y.q", "crisis_risk.length.q"),
)

"""The firm's equity and perpetual debt."""

import math

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import MODEL, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP

from ..dynamics import States
from ..equity import Equity, debt_value, equity_of
from ..firm import Firm, firm_from

CHART_POINTS = 40
HIGHEST_CHARTED = 2.0
"""Equity volatility explodes as equity nears zero; beyond 200% it would flatten the chart."""

VOLATILITY = Row(
    "volatility", "Equity volatility", PERCENT, "Today's annual volatility, √(V (a² + b² + 2ρab))."
)
ASYMMETRY = Row(
    "asymmetry",
    "Asymmetry",
    NUMBER,
    "Correlation of equity returns with changes in the variance of equity.",
)
ROWS = (
    Row(
        "value",
        "Equity over assets",
        PERCENT,
        "The residual claim behind the perpetual debt; equation (2.9).",
    ),
    VOLATILITY,
    Row(
        "asset_volatility", "Asset volatility", PERCENT, "Today's annual volatility of assets, √V."
    ),
    ASYMMETRY,
    Row(
        "variance_correlation",
        "Correlation with V",
        NUMBER,
        "Correlation of equity returns with changes in the variance of assets.",
    ),
    Row("asset_loading", "Loading on assets a", NUMBER, "Elasticity of equity to assets."),
    Row("variance_loading", "Loading on variance b", NUMBER, "σ times ∂E/∂V over E."),
    Row(
        "default_claim",
        "Value of 1 at default",
        NUMBER,
        "p_D, the present value of 1 paid at default; equation (2.12).",
    ),
    Row("debt", "Debt over assets", PERCENT, "The value of the perpetual debt; equation (2.8)."),
    Row("firm_value", "Firm value over assets", PERCENT, "Equity plus debt; equation (2.7)."),
    Row("spread_perpetual", "Perpetual spread", PERCENT_AS_BP, "Coupon over debt value, less r."),
)


def firm_equity(job: Job) -> Equity:
    return equity_of(firm_from(job.values))


def equity(job: Job) -> Table:
    firm, found = firm_from(job.values), job.once(firm_equity)
    value, debt = float(found.value[0]), float(debt_value(firm, found.claim[0]))
    values = [
        100 * firm.leverage * value if value > 0 else math.nan,
        100 * found.volatility[0],
        100 * math.sqrt(firm.variance),
        found.with_own_variance[0],
        found.with_asset_variance[0],
        found.asset_loading[0],
        found.variance_loading[0],
        found.claim[0],
        100 * firm.leverage * debt,
        100 * firm.leverage * (value + debt),
        100 * perpetual_spread(firm, found),
    ]
    warnings = list(equity_warnings(firm, found))
    if firm.vol_of_variance == 0:
        warnings.append("The variance of assets is not random, so nothing is correlated with it.")
    if values[-1] < 0:
        warnings.append("The perpetual spread is negative: default pays more than the coupons.")
    note = "Equity rests on perpetual debt, so it assumes first passage whatever debt.default is."
    job.report(0.5, "Equity against leverage")
    return Table(
        "Equity",
        ROWS,
        (MODEL,),
        np.array(values),
        _charts(firm),
        notes=() if firm.first_passage else (note,),
        warnings=tuple(warnings),
    )


def perpetual_spread(firm: Firm, found: Equity) -> float:
    """The yield of the perpetual debt, less r; NaN if the debt is worthless."""
    debt = float(debt_value(firm, found.claim[0]))
    return firm.coupon / debt - firm.rate if debt > 0 else math.nan


def equity_warnings(firm: Firm, found: Equity) -> tuple[str, ...]:
    """Why the figures of equity are blank, if they are."""
    if found.value[0] > 0:
        return ()
    share = 100 * firm.leverage * found.value[0]
    return (
        f"Equity comes to {share:.3g}% of assets, so its figures are blank: owners who could "
        "choose would have defaulted before this boundary.",
    )


def _charts(firm: Firm) -> tuple[Chart, ...]:
    top = max(0.9 / firm.boundary, firm.leverage)
    leverage = np.linspace(min(0.05 / firm.boundary, firm.leverage), top, CHART_POINTS)
    states = States(-np.log(leverage * firm.boundary), np.full(CHART_POINTS, firm.variance))
    try:
        found = equity_of(firm, states)
    except NoSolutionError:  # The grid may fail at these leverages, though not at the firm's.
        return ()
    shown = np.where(found.volatility <= HIGHEST_CHARTED, 1.0, np.nan)
    x, x_label = 100 * leverage, "Leverage, %"
    volatilities = (
        series("Equity", x, 100 * found.volatility * shown),
        series("Assets", x, 100 * np.sqrt(states.variance)),
    )
    correlations = (
        series("With equity variance", x, found.with_own_variance * shown),
        series("With asset variance", x, found.with_asset_variance * shown),
    )
    value = series("Equity", x, np.where(found.value > 0, x * found.value, np.nan))
    debt = series("Debt", x, x * debt_value(firm, found.claim))
    return (
        Chart("Volatility", x_label, "Annual, %", volatilities),
        Chart("Correlation of equity returns", x_label, "Correlation", correlations),
        Chart("Value", x_label, "% of assets", (value, debt)),
    )

"""The label, unit and definition of each quantity of the learning model."""

from crisislab.core.results.tables import Row
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP, Unit

RATIO = Unit("", 2)
ALONE = "in the economy solved again with no learning from liquidity"

_ROWS = (
    Row("short_rate", "Short rate", PERCENT, "The annual real risk-free rate; equation (3.9)."),
    Row("short_rate_alone", "  consumption only", PERCENT, f"The short rate {ALONE}."),
    Row(
        "wealth",
        "Wealth-consumption ratio",
        RATIO,
        "H, wealth divided by annual consumption; equation (3.10).",
    ),
    Row(
        "consumption_price",
        "Price of consumption risk",
        NUMBER,
        "ξ1: the annual premium per unit of loading on the consumption shock.",
    ),
    Row(
        "liquidity_price",
        "Price of liquidity risk",
        NUMBER,
        "ξ2: the annual premium per unit of loading on the liquidity shock.",
    ),
    Row(
        "premium",
        "Wealth premium",
        PERCENT,
        "Expected annual excess return on the claim to consumption; equation (3.13).",
    ),
    Row(
        "premium_liquidity",
        "  liquidity part",
        PERCENT,
        "The part of the wealth premium that the liquidity shock earns.",
    ),
    Row(
        "volatility",
        "Wealth volatility",
        PERCENT,
        "Annual volatility of the return on the claim to consumption.",
    ),
    Row(
        "volatility_liquidity",
        "  liquidity loading",
        PERCENT,
        "That return's loading on the liquidity shock. Squared loadings sum to the variance.",
    ),
    Row(
        "index_premium",
        "Index premium",
        PERCENT,
        "Expected annual return on the stock index, less the short rate.",
    ),
    Row("index_premium_alone", "  consumption only", PERCENT, f"The index premium {ALONE}."),
    Row("index_volatility", "Index volatility", PERCENT, "Annual volatility of the stock index."),
    Row("index_volatility_alone", "  consumption only", PERCENT, f"The index volatility {ALONE}."),
    Row(
        "spread",
        "Spread, perpetual",
        PERCENT_AS_BP,
        "c/D − 1/F: the yield of the firm's perpetual debt less that of a risk-free perpetuity.",
    ),
    Row("spread_alone", "  consumption only", PERCENT_AS_BP, f"The spread {ALONE}."),
    Row("spread_liquidity", "  liquidity part", PERCENT_AS_BP, f"The spread less that {ALONE}."),
    Row(
        "spread_over_rate",
        "Spread over short rate",
        PERCENT_AS_BP,
        "c/D − r: the yield of the firm's debt less the short rate.",
    ),
    Row(
        "levered_premium",
        "Levered premium",
        PERCENT,
        "Expected annual return on the firm's equity, less the short rate.",
    ),
    Row("leverage", "Leverage", PERCENT, "Debt as a share of debt plus equity, at market value."),
    Row("debt", "Debt", NUMBER, "D, the value of the firm's debt, in the unit of earnings."),
    Row("equity", "Equity", NUMBER, "S, the value of the firm's equity after tax."),
    Row("default_claim", "Price of 1 at default", NUMBER, "q, the price of 1 paid at default."),
    Row(
        "multiple",
        "Assets / earnings",
        RATIO,
        "G, the unlevered pre-tax value per unit of earnings; equation (3.19).",
    ),
    Row(
        "perpetuity",
        "Risk-free perpetuity",
        RATIO,
        "F, the price of a perpetual annual payment of 1; equation (3.21).",
    ),
    Row(
        "long_run_belief",
        "Long-run belief",
        NUMBER,
        "The share of time spent in the high state, which is the belief's mean.",
    ),
)

QUANTITIES = {row.key: row for row in _ROWS}

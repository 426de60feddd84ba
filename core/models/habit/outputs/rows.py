"""The rows, columns and units that several of the habit model's tables share."""

from crisislab.core.results.tables import Column, Row
from crisislab.core.spec.units import NUMBER, PERCENT, Unit

SURPLUS = Unit("", 4)

INTENSITY_RATIO = Row(
    "intensity_ratio",
    "Intensity ratio (Q/P)",
    NUMBER,
    "Risk-neutral over actual intensity of disasters, and so of systematic default; equation (25).",
)
SHORT_RATE = Row("short_rate", "Short rate", PERCENT, "The annual real riskless rate.")
EQUITY_PREMIUM = Row(
    "equity_premium",
    "Equity premium",
    PERCENT,
    "Annual expected return on the claim to consumption, over the short rate.",
)
JUMP_SHARE = Row(
    "jump_share", "  share for disasters", PERCENT, "The share of the premium due to disaster risk."
)
EQUITY_VOL = Row(
    "equity_volatility",
    "Equity vol.",
    PERCENT,
    "Annualised instantaneous volatility, disasters included.",
)
DIFFUSIVE_VOL = Row(
    "diffusive_volatility", "  diffusive", PERCENT, "Equity volatility without disasters."
)

SURPLUS_COLUMN = Column(
    "surplus", "Surplus", SURPLUS, "S: consumption less habit, over consumption."
)
LOSS_COLUMN = Column("loss", "Loss", PERCENT, "L: the share of face value that default would cost.")

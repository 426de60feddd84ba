"""How the lab and reports present this model."""

from crisislab.core.models.common.layout import REPLICATION
from crisislab.core.spec.layout import Block, Figure, Layout, Overview, by_maturity

_MOMENTS = (
    Figure("summary.gap_mean", "Spread gap"),
    Figure("summary.gap_sd", "  s.d."),
    Figure("summary.equity_premium", "Equity premium"),
    Figure("summary.equity_volatility", "Equity volatility", minor=True),
    Figure("summary.short_rate", "Short rate"),
    Figure("summary.intensity_ratio", "Intensity, Q over P", minor=True),
    Figure("summary.loss_mean", "Loss rate", minor=True),
)
_OPTIONS = (
    Figure("skews.mean.atm", "ATM IV"),
    Figure("skews.mean.skew_6", "Skew, 6% out", minor=True),
    Figure("skews.mean.skew_10", "Skew, 10% out"),
)

LAYOUT = Layout(
    overviews=(
        Overview(
            (
                Block("Moments", _MOMENTS),
                Block(
                    "Gap between the ratings",
                    by_maturity("term_structure.{}.gap", "{} gap"),
                    "term_structure",
                    is_curve=True,
                ),
                Block("Index options", _OPTIONS, "skews"),
            ),
            Figure("summary.gap_mean", "Spread gap"),
        ),
    ),
    groups={
        "Overview": ("overview", "summary", "comparable"),
        "What if": ("counterfactuals", "sensitivity", "idiosyncratic"),
        "Credit": ("term_structure", "spreads", "premia"),
        "Options": ("skews", "disasters"),
        "Economy": ("equity", "state", "calibration"),
        "Paths": ("path", "history", "history_path"),
    },
    key_parameters=(
        "habit.mean_risk_aversion",
        "consumption.disaster_rate",
        "consumption.disaster_size",
        "loss.mean",
    ),
    caveats=(REPLICATION,),
    references=(
        "Christoffersen, Peter, Du Du and Redouane Elkamhi (2013). Rare Disasters and Credit "
        "Market Puzzles. CREATES Research Paper 2013-45.",
    ),
)

"""How the lab and reports present this model."""

from crisislab.core.models.common.layout import JIANG, REPLICATION
from crisislab.core.spec.layout import Block, Figure, Layout, Overview, by_maturity, curve

_FIRM = (
    Figure("defaults.10y.p", "10y default, P"),
    Figure("defaults.10y.q", "10y default, Q"),
    Figure("equity.volatility", "Equity volatility"),
    Figure("equity.asymmetry", "Asymmetry", minor=True),
)
_RATINGS = {name: name for name in ("Aaa", "Aa", "A", "Baa", "Ba", "B")}

LAYOUT = Layout(
    overviews=(
        Overview(
            (
                Block("The firm", _FIRM),
                Block("Its bonds", by_maturity("spreads.{}.bond", "{} spread"), "spreads", True),
                Block(
                    "Calibrated ratings",
                    curve("calibration.{}.spread", "{} spread", _RATINGS, "Aaa", "Baa", "B"),
                    "defaults",
                    is_curve=True,
                ),
            ),
            Figure("spreads.10y.bond", "10-year spread"),
        ),
    ),
    groups={
        "Overview": ("overview", "comparable"),
        "Firm": ("spreads", "defaults", "equity"),
        "What if": ("counterfactuals", "statics"),
        "Ratings": ("calibration", "five_targets", "six_targets"),
        "Your panel": ("panel", "gmm", "gmm_first_step", "gmm_black_cox", "gmm_errors"),
    },
    caveats=(REPLICATION,),
    references=(JIANG.format(2),),
)

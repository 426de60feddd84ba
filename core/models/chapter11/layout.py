"""How the lab and reports present this model."""

from crisislab.core.models.common.layout import JIANG, REPLICATION
from crisislab.core.spec.layout import Block, Figure, Layout, Overview, curve


def _credit(firm: str, suffix: str, *, minor: bool) -> tuple[Figure, ...]:
    return (
        Figure(f"average.spread.{firm}", f"Spread{suffix}"),
        Figure(f"average.leverage.{firm}", f"Leverage{suffix}"),
        Figure(f"average.pd_5y.{firm}", f"5y default{suffix}", minor=True),
        Figure(f"average.pd_10y.{firm}", f"10y default{suffix}", minor),
        Figure(f"average.q_over_p_10y.{firm}", f"10y Q over P{suffix}", minor=True),
    )


_VALUE = (
    Figure("values.value_voluntary_vs_plain.recession", "Gain in recession"),
    Figure("values.value_voluntary_vs_plain.boom", "Gain in boom"),
)
_RATINGS = {name: name for name in ("Aaa", "Aa", "A", "Baa", "Ba", "B")}

LAYOUT = Layout(
    overviews=(
        Overview(
            (
                Block("With Chapter 11", _credit("chapter11", "", minor=False), "average"),
                Block("With liquidation only", _credit("plain", ", plain", minor=True)),
                Block("Firm value from Chapter 11", _VALUE, "values"),
                Block(
                    "Spreads by rating",
                    curve("ratings.spread_{}.chapter11", "{} spread", _RATINGS, "Baa"),
                    is_curve=True,
                ),
            ),
            Figure("average.spread.chapter11", "Spread"),
        ),
    ),
    groups={
        "Overview": ("overview", "comparable"),
        "Credit": ("credit", "average", "same_coupon", "ratings"),
        "Values": ("values", "policies", "economy"),
        "What if": ("counterfactuals", "sensitivity"),
        "Filing": ("filing", "emergence", "distressed", "moments"),
        "Statics": (
            *("grace_period", "eis", "distress_cost", "liquidation_cost", "risk_shifting", "swap"),
        ),
    },
    caveats=(REPLICATION,),
    references=(JIANG.format(1),),
)

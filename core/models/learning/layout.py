"""How the lab and reports present this model."""

from crisislab.core.models.common.layout import JIANG, REPLICATION
from crisislab.core.spec.layout import Block, Figure, Layout, Overview, by_maturity

_PRICES = (
    Figure("summary.short_rate", "Short rate"),
    Figure("summary.premium", "Wealth premium", minor=True),
    Figure("summary.index_premium", "Index premium"),
    Figure("summary.index_volatility", "Index volatility"),
)
_FIRM = (
    Figure("summary.spread", "Spread"),
    Figure("summary.spread_liquidity", "  liquidity part"),
    Figure("summary.leverage", "Leverage"),
    Figure("summary.levered_premium", "Equity premium", minor=True),
)

LAYOUT = Layout(
    overviews=(
        Overview(
            (
                Block("At the selected belief", _PRICES),
                Block("The firm", _FIRM, "spreads"),
                Block("Real yields", by_maturity("yields.{}.on_view", "{} yield"), "yields", True),
            ),
            Figure("summary.spread", "Spread"),
        ),
    ),
    groups={
        "Overview": ("overview", "summary", "comparable"),
        "Credit": ("spreads", "firm", "defaults"),
        "What if": ("counterfactuals",),
        "Rates": ("rates", "yields"),
        "Equity": ("premia", "index", "risk_prices"),
    },
    key_parameters=("preferences.risk_aversion", "preferences.eis", "view.belief"),
    caveats=(
        "The paper does not state its firm's earnings, coupon, barrier or recovery. The shipped "
        "values are illustrative.",
        REPLICATION,
    ),
    references=(JIANG.format(3),),
)

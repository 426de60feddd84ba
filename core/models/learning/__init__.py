"""Learning about growth from aggregate liquidity (Jiang, 2012, chapter 3)."""

from crisislab.core.models.common.layout import OVERVIEW_OUTPUT
from crisislab.core.spec.model import Model, Output

from .layout import LAYOUT
from .parameters import PARAMETERS, check

MODEL = Model(
    name="learning",
    title="Learning from liquidity",
    source="Jiang (2012), chapter 3",
    package=__name__,
    scenario="learning",
    parameters=PARAMETERS,
    check=check,
    layout=LAYOUT,
    outputs=(
        Output(
            name="summary",
            label="Summary",
            help="Rates, premia and the firm's spread at the selected belief.",
            compute="outputs.summary:summary",
            headline=True,
        ),
        Output(
            name="spreads",
            label="Spreads",
            help="The firm's spread and its liquidity part, by belief (Figure 3.8).",
            compute="outputs.by_belief:spreads",
        ),
        Output(
            name="counterfactuals",
            label="Counterfactuals",
            help="The summary in each counterfactual (Figures 3.3 to 3.5).",
            compute="outputs.summary:counterfactuals",
        ),
        Output(
            name="rates",
            label="Rates",
            help="The short rate and the wealth-consumption ratio, by belief (Figures 3.1, 3.4).",
            compute="outputs.by_belief:rates",
        ),
        Output(
            name="yields",
            label="Yields",
            help="Real zero-coupon yields, continuously compounded (Figure 3.6).",
            compute="outputs.by_maturity:yields",
        ),
        Output(
            name="risk_prices",
            label="Risk prices",
            help="The prices of the consumption and liquidity shocks, by belief.",
            compute="outputs.by_belief:risk_prices",
        ),
        Output(
            name="premia",
            label="Premia",
            help="Premium and volatility of the consumption claim, by belief (Figure 3.2).",
            compute="outputs.by_belief:premia",
        ),
        Output(
            name="index",
            label="Stock index",
            help="Premium and volatility of the stock index, by belief (Figure 3.9).",
            compute="outputs.by_belief:index",
        ),
        Output(
            name="firm",
            label="Firm",
            help="The firm's debt, equity and levered premium, by belief (Figure 3.7).",
            compute="outputs.by_belief:firm",
        ),
        Output(
            name="defaults",
            label="Defaults",
            help="The firm's default probability by horizon, at the selected belief.",
            compute="outputs.by_maturity:defaults",
        ),
        Output(
            name="comparable",
            label="Comparable",
            help="The quantities that can be compared across models, at the selected belief.",
            compute="outputs.summary:comparable",
        ),
        OVERVIEW_OUTPUT,
    ),
)

"""Chapter 11 over the business cycle (Jiang, 2012, chapter 1)."""

from crisislab.core.models.common.layout import OVERVIEW_OUTPUT
from crisislab.core.spec.model import Model, Output

from .layout import LAYOUT
from .parameters import PARAMETERS

MODEL = Model(
    name="chapter11",
    title="Chapter 11 over the business cycle",
    source="Jiang (2012), chapter 1",
    package=__name__,
    scenario="chapter11",
    parameters=PARAMETERS,
    layout=LAYOUT,
    outputs=(
        Output(
            name="credit",
            label="Credit",
            help="Default, spread and leverage at the optimal coupon, by state (Table 1.4 C).",
            compute="outputs.credit:credit",
            headline=True,
        ),
        Output(
            name="average",
            label="Average",
            help="Default, spread and leverage averaged over the business cycle (Table 1.4 B).",
            compute="outputs.credit:average",
            headline=True,
        ),
        Output(
            name="same_coupon",
            label="Same coupon",
            help="Effect of Chapter 11 on default and spreads at a given coupon (Table 1.4 A).",
            compute="outputs.credit:same_coupon",
            headline=True,
        ),
        Output(
            name="values",
            label="Values",
            help="The gain in firm value from Chapter 11, and the loss from voluntary filing.",
            compute="outputs.values:values",
            headline=True,
        ),
        Output(
            name="policies",
            label="Policies",
            help="Each firm's boundaries and its own optimal debt (Figure 1.5).",
            compute="outputs.policies:policies",
        ),
        Output(
            name="counterfactuals",
            label="Counterfactuals",
            help="The firm that files voluntarily, in each counterfactual, averaged over states.",
            compute="outputs.summary:counterfactuals",
        ),
        Output(
            name="filing",
            label="Filing",
            help="Equity, debt and bankruptcy costs at the moment of filing.",
            compute="outputs.filing:filing",
        ),
        Output(
            name="emergence",
            label="Emergence",
            help="The probability that a firm in Chapter 11 emerges from it (Proposition 4).",
            compute="outputs.distress:emergence",
        ),
        Output(
            name="distressed",
            label="Distressed",
            help="Equity and debt of a firm in Chapter 11 (Proposition 4).",
            compute="outputs.distress:distressed",
        ),
        Output(
            name="ratings",
            label="Ratings",
            help="Default and spreads at each rating's leverage (a stand-in for Table 1.5).",
            compute="outputs.ratings:ratings",
        ),
        Output(
            name="moments",
            label="Moments",
            help="Recovery, priority violations and default losses, with the data (Table B.1 A).",
            compute="outputs.filing:moments",
        ),
        Output(
            name="grace_period",
            label="Grace period",
            help="The firms compared as the grace period changes (Figures 1.1 to 1.3).",
            compute="outputs.statics:grace_period",
        ),
        Output(
            name="eis",
            label="EIS",
            help="The firms compared as the EIS changes (Figures 1.1, 1.2, 1.4 A and 1.6 C).",
            compute="outputs.statics:eis",
        ),
        Output(
            name="distress_cost",
            label="Distress cost",
            help="The distress cost in recession and its effects (Figure 1.4 B, Table B.1 C).",
            compute="outputs.statics:distress_cost",
        ),
        Output(
            name="liquidation_cost",
            label="Liquidation",
            help="The liquidation cost in recession and its effects (Figure 1.4 C, Table B.1 D).",
            compute="outputs.statics:liquidation_cost",
        ),
        Output(
            name="risk_shifting",
            label="Risk shifting",
            help="Changes in equity and firm value if asset volatility rises after a filing.",
            compute="outputs.statics:risk_shifting",
        ),
        Output(
            name="swap",
            label="Swap",
            help="A debt-equity swap in place of Chapter 11, by bargaining power (Figure 1.6).",
            compute="outputs.statics:swap",
        ),
        Output(
            name="sensitivity",
            label="Sensitivity",
            help="Losses of firm value over a sample of nearby parameters (Table 1.2).",
            compute="outputs.sensitivity:sensitivity",
        ),
        Output(
            name="economy",
            label="Economy",
            help="The pricing kernel and discount rates in each state.",
            compute=".twostate.outputs:economy",
        ),
        Output(
            name="comparable",
            label="Comparable",
            help="The quantities that can be compared across models.",
            compute="outputs.summary:comparable",
        ),
        OVERVIEW_OUTPUT,
    ),
)

"""Capital structure over the business cycle (Bhamra, Kuehn and Strebulaev, 2009).

Equation, table and section numbers are those of the working paper of February 2009, "the paper".
The economy and the boundary solver are in `twostate`. Read the rest in this order:

    claims      debt and equity under a given policy
    optimum     optimal default, coupons and refinancing
    targets     policies that meet a leverage or a default probability
    returns     the equity premium
    credit      default claims and credit spreads
    simulation  the cross-section of firms
    steps       the firms of a scenario, from which `outputs` makes the tables
"""

from crisislab.core.models.common.layout import OVERVIEW_OUTPUT
from crisislab.core.spec.data_fits import DATED, NAMED, DataFile
from crisislab.core.spec.model import Model, Output, Size

from .layout import LAYOUT
from .parameters import PARAMETERS, check

OUTPUTS = (
    Output(
        name="premium",
        label="Premium",
        help="The levered equity premium at issue, averaged over states (Table VI, panel B).",
        compute="outputs.premium:premium",
        headline=True,
    ),
    Output(
        name="decomposition",
        label="Decomposition",
        help="How the options to default and refinance move the premium (Table VI, panel A).",
        compute="outputs.premium:decomposition",
        headline=True,
    ),
    Output(
        name="policies",
        label="Policies",
        help="Coupons, boundaries and values at an issue with earnings of 1, by state.",
        compute="outputs.policies:policies",
        headline=True,
    ),
    Output(
        name="economy",
        label="Economy",
        help="The pricing kernel, discount rates and the unlevered firm, by state.",
        compute=".twostate.outputs:economy",
    ),
    Output(
        name="spreads",
        label="Spreads",
        help="The term structure of credit spreads at issue, by state.",
        compute="outputs.spreads:spreads",
    ),
    Output(
        name="default_claims",
        label="Claims",
        help="Arrow-Debreu default claims at issue, and their risk and time adjustments.",
        compute="outputs.spreads:default_claims",
    ),
    Output(
        name="recovery",
        label="Recovery",
        help="Asset value, recovery and loss at default, by the state at default.",
        compute="outputs.policies:recovery",
    ),
    Output(
        name="credit",
        label="Credit puzzle",
        help="Credit risk at issue at the target leverage (Table III, panels A and B).",
        compute="outputs.puzzle:credit",
    ),
    Output(
        name="path_dependence",
        label="Path dependence",
        help="Credit risk by the state at issue and the current state (Table V).",
        compute="outputs.puzzle:path_dependence",
    ),
    Output(
        name="counterfactuals",
        label="Counterfactuals",
        help="The firm at issue in each counterfactual, averaged over states.",
        compute="outputs.summary:counterfactuals",
    ),
    Output(
        name="cross_section",
        label="Market",
        help="The value-weighted market of simulated firms (Table VI, last column).",
        compute="outputs.market:cross_section",
    ),
    Output(
        name="comovement",
        label="Comovement",
        help="Regressions of spreads and default rates on market volatility (Table VII).",
        compute="outputs.market:comovement",
    ),
    Output(
        name="leverage_premium",
        label="Leverage",
        help="The simulated market's premium as all firms issue more debt (Figure 4).",
        compute="outputs.market:leverage_premium",
    ),
    Output(
        name="cohort",
        label="Cohort",
        help="Simulated firms matched to a leverage distribution (Table III C, Figures 1 and 2).",
        compute="outputs.cohort:cohort",
    ),
    Output(
        name="history",
        label="History",
        help="The matched cohort's spreads and default rates over the cycle (Figure 3).",
        compute="outputs.history:history",
    ),
    Output(
        name="comparable",
        label="Comparable",
        help="The quantities that can be compared across models.",
        compute="outputs.summary:comparable",
    ),
)

MODEL = Model(
    name="cycles",
    title="Capital structure over the business cycle",
    source="Bhamra, Kuehn and Strebulaev (2009)",
    package=__name__,
    scenario="cycles",
    parameters=PARAMETERS,
    check=check,
    policies=("optimal", "fixed"),
    layout=LAYOUT,
    data_files=(
        DataFile(
            kind="leverage",
            label="A sample of leverage",
            key="data.leverage",
            hints="data.hints",
            read="simulation.sample:reading",
            signs=("lev|qml", f"!{DATED}|{NAMED}|cds"),
        ),
    ),
    outputs=(*OUTPUTS, OVERVIEW_OUTPUT),
    datasets=(
        Output(
            name="economies",
            label="Economies",
            help="The simulated market on each date of each economy.",
            compute="outputs.market:economies",
            size=Size(
                ("simulation.economies", "simulation.years", "simulation.steps_per_year"), 1, 300
            ),
        ),
    ),
)

"""First-passage default under stochastic asset variance (Jiang, 2012, chapter 2)."""

from crisislab.core.models.common.layout import OVERVIEW_OUTPUT
from crisislab.core.spec.data_fits import DATED, DataFile
from crisislab.core.spec.model import Model, Output

from .layout import LAYOUT
from .parameters import PARAMETERS, check

MODEL = Model(
    name="stochvol",
    title="Stochastic asset variance",
    source="Jiang (2012), chapter 2",
    package=__name__,
    scenario="stochvol",
    parameters=PARAMETERS,
    check=check,
    layout=LAYOUT,
    data_files=(
        DataFile(
            kind="cds-panel",
            label="A panel of CDS curves",
            key="data.panel",
            hints="data.hints",
            read="gmm.panel:reading",
            signs=(DATED, "vol", "lev", r"(3|7) ?y|cds ?7|tenor|maturity"),
        ),
    ),
    outputs=(
        Output(
            name="spreads",
            label="Spreads",
            help="The firm's bond and CDS spreads by maturity.",
            compute="outputs.curves:spreads",
            headline=True,
        ),
        Output(
            name="calibration",
            label="Calibration",
            help="Each rating's spread once its default rate is matched (Table 2.1).",
            compute="outputs.ratings:calibration",
            headline=True,
        ),
        Output(
            name="counterfactuals",
            label="Counterfactuals",
            help="The firm and the recalibrated ratings by counterfactual (Tables 2.2 and 2.7).",
            compute="outputs.summary:counterfactuals",
        ),
        Output(
            name="defaults",
            label="Defaults",
            help="The firm's actual and risk-neutral default probabilities by maturity.",
            compute="outputs.curves:defaults",
        ),
        Output(
            name="equity",
            label="Equity",
            help="The value, volatility and asymmetry of the firm's equity (Table 2.12).",
            compute="outputs.equity:equity",
        ),
        Output(
            name="statics",
            label="Statics",
            help="What σ, ρ and k each add to the firm's bond spread (Figures 2.1 to 2.3).",
            compute="outputs.statics:statics",
        ),
        Output(
            name="five_targets",
            label="Five targets",
            help="The variance premium that gives each market spread (Tables 2.3 and 2.6).",
            compute="outputs.ratings:five_targets",
        ),
        Output(
            name="six_targets",
            label="Six targets",
            help="The closest fit when equity volatility is also a target (Table 2.4).",
            compute="outputs.ratings:six_targets",
        ),
        Output(
            name="panel",
            label="Panel",
            help="Means and standard deviations in your CDS panel (Tables 2.8 and 2.11).",
            compute="outputs.panel:summary",
            needs="data.panel",
        ),
        Output(
            name="gmm",
            label="GMM",
            help="GMM estimates and the J test for each firm of your panel (Table 2.9 A).",
            compute="outputs.gmm:stochastic",
            needs="data.panel",
        ),
        Output(
            name="gmm_first_step",
            label="First step",
            help="The GMM's first step: least squares on every month's pricing errors.",
            compute="outputs.gmm:first_step",
            needs="data.panel",
        ),
        Output(
            name="gmm_black_cox",
            label="GMM Black-Cox",
            help="The same estimates and test under constant variance (Table 2.10 A).",
            compute="outputs.gmm:constant",
            needs="data.panel",
        ),
        Output(
            name="gmm_errors",
            label="Pricing errors",
            help="Both models' errors on your panel (Tables 2.9 and 2.10, Figures 2.4 and 2.5).",
            compute="outputs.pricing_errors:errors",
            needs="data.panel",
        ),
        Output(
            name="comparable",
            label="Comparable",
            help="The firm's figures for the quantities that other models share.",
            compute="outputs.summary:comparable",
        ),
        OVERVIEW_OUTPUT,
    ),
    datasets=(
        Output(
            name="simulated_panel",
            label="Simulated panel",
            help="CDS quotes of the firm, drawn from the model and laid out for data.panel.",
            compute="gmm.simulation:simulated_panel",
        ),
        Output(
            name="fitted_panel",
            label="Fitted panel",
            help="Your panel month by month, beside both models' prices.",
            compute="outputs.pricing_errors:fitted_panel",
            needs="data.panel",
        ),
    ),
)

"""First-passage default under stochastic asset variance (Jiang, 2012, chapter 2)."""

from ...declarations import Model, Output
from .parameters import PARAMETERS, check

MODEL = Model(
    name="stochvol",
    title="Stochastic asset variance",
    source="Jiang (2012), chapter 2",
    package=__name__,
    scenario="stochvol",
    parameters=PARAMETERS,
    check=check,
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
            help="Each rating's spread once its default rate is met (Table 2.1).",
            compute="outputs.ratings:calibration",
            headline=True,
        ),
        Output(
            name="counterfactuals",
            label="Counterfactuals",
            help="The firm, and the calibration done again, in each world (Tables 2.2 and 2.7).",
            compute="outputs.summary:counterfactuals",
        ),
        Output(
            name="defaults",
            label="Defaults",
            help="The firm's actual and risk-neutral chance of default by each maturity.",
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
            help="The nearest that each rating comes to its equity volatility too (Table 2.4).",
            compute="outputs.ratings:six_targets",
        ),
        Output(
            name="comparable",
            label="Comparable",
            help="The firm's figures for the quantities that other models share.",
            compute="outputs.summary:comparable",
        ),
    ),
)

"""The settings for what the tables show, for the user's CDS panel, and for the simulated panel."""

from functools import partial

from crisislab.core.models.common.parameters import SEED, count
from crisislab.core.spec.parameters import Parameter, Range

from .economy import CORRELATIONS, RISK_PRICES, VOLS_OF_VARIANCE, YEARS

_list_setting = partial(Parameter, shape="list", setting=True)

MATURITIES = _list_setting(
    key="view.maturities",
    label="Maturities",
    unit="years",
    help="The rows of the tables by maturity.",
    kind="integer",
    range=YEARS,
    default=(1, 2, 3, 4, 5, 7, 10, 15, 20),
)

STATICS = (
    _list_setting(
        key="view.vols_of_variance",
        label="Vols of variance",
        help="The values of σ in the comparative statics.",
        range=VOLS_OF_VARIANCE,
        default=(0.3, 0.6),
    ),
    _list_setting(
        key="view.correlations",
        label="Correlations",
        help="The values of ρ in the comparative statics.",
        range=CORRELATIONS,
        default=(0.0, -0.3, -0.6),
    ),
    _list_setting(
        key="view.risk_prices",
        label="Prices of risk",
        help="The values of k in the comparative statics.",
        range=RISK_PRICES,
        default=(3.0, 7.0),
    ),
)

DATA = (
    Parameter(
        key="data.panel",
        label="CDS panel",
        example="invented-cds-panel.csv",
        help="A file of CDS spreads, equity volatility and leverage by firm and month.",
        kind="file",
        default="",
        setting=True,
    ),
    Parameter(
        key="data.hints",
        label="File hints",
        help="How to read the panel file, such as: leverage.unit = percent; decimal = comma.",
        kind="text",
        default="",
        setting=True,
    ),
    Parameter(
        key="data.variance",
        label="Asset variance",
        help="implied finds it from equity volatility at every trial; two-pass is the paper's.",
        kind="choice",
        choices=("implied", "two-pass"),
        default="implied",
        setting=True,
    ),
)

SIMULATION = (
    count(
        "simulation.firms",
        "Firms",
        "Firms in the simulated CDS panel.",
        Range(1, 1000),
        default=2,
        step=1,
    ),
    count(
        "simulation.months",
        "Months",
        "Length of the simulated CDS panel; a firm that defaults leaves it.",
        Range(1, 1200),
        default=84,
        step=12,
    ),
    Parameter(
        key="simulation.noise",
        label="Quote noise",
        help="Standard deviation of the error in a simulated CDS quote, as a share of it.",
        range=Range(0, 0.5),
        default=0.02,
        step=0.005,
        setting=True,
    ),
    SEED,
)

"""Persistent crises and levered asset prices (Kuehn, Schreindorfer and Schulz, 2020)."""

from crisislab.core.models.common.layout import OVERVIEW_OUTPUT
from crisislab.core.spec.data_fits import DATED, NAMED, DataFile
from crisislab.core.spec.model import Model

from .layout import LAYOUT
from .outputs import DATASETS, OUTPUTS
from .parameters import PARAMETERS, check
from .parameters.data_fits import CONSUMPTION_FIT, CURVE_FIT, PANEL_FIT
from .parameters.portfolio import remember_matching

MODEL = Model(
    name="crisis",
    title="Persistent crises",
    source="Kuehn, Schreindorfer and Schulz (2020)",
    package=__name__,
    scenario="benchmark",
    parameters=PARAMETERS,
    check=check,
    after_edit=remember_matching,
    panel_fit=PANEL_FIT,
    consumption_fit=CONSUMPTION_FIT,
    curve_fit=CURVE_FIT,
    policies=("fixed", "optimal"),
    outputs=(*OUTPUTS, OVERVIEW_OUTPUT),
    layout=LAYOUT,
    data_files=(
        DataFile(
            kind="firms",
            label="A file of firms",
            key="data.firms",
            hints="data.hints",
            read="portfolio.steps:reading",
            signs=(NAMED, r"lev|debt|cds|\dy", f"!{DATED}"),
        ),
    ),
    solved="solved:SolvedModel",
    datasets=DATASETS,
)

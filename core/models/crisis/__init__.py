"""Persistent crises and levered asset prices (Kuehn, Schreindorfer and Schulz, 2020)."""

from ...declarations import Model, Output
from .fitting import CONSUMPTION_FIT, PANEL_FIT
from .parameters import PARAMETERS, check

MODEL = Model(
    name="crisis",
    title="Persistent crises",
    source="Kuehn, Schreindorfer and Schulz (2020)",
    package=__name__,
    scenario="benchmark",
    parameters=PARAMETERS,
    check=check,
    panel_fit=PANEL_FIT,
    consumption_fit=CONSUMPTION_FIT,
    policies=("fixed", "optimal"),
    outputs=(
        Output(
            name="moments",
            label="Moments",
            help="Means and standard deviations over the simulated panel (Table 4).",
            compute="outputs.moments:moments",
            headline=True,
        ),
    ),
)

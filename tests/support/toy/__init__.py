"""A model with closed forms and no numba, for testing everything that knows no model by name.

Use it through the `toy` fixture, which registers it and gives the path of its scenario.
"""

from crisislab.core.spec.model import Model, Output
from crisislab.core.spec.parameters import Parameter, Range

MODEL = Model(
    name="toy",
    title="A constant hazard",
    source="Nobody (2000)",
    package=__name__,
    scenario="toy",
    policies=("fixed", "optimal"),
    parameters=(
        Parameter(
            key="bond.hazard",
            label="Hazard",
            symbol="λ",
            unit="annual",
            help="Default intensity; above 0.5 there is no solution.",
            range=Range(0, 1),
            step=0.01,
        ),
        Parameter(
            key="bond.loss",
            label="Loss",
            symbol="L",
            help="Loss in default.",
            shape="list",
            entries=("senior", "junior"),
            range=Range(0, 1),
        ),
        Parameter(key="bond.premium", label="Premium", help="Q over P.", default=2.0),
        Parameter(
            key="run.delay",
            label="Delay",
            unit="s",
            help="How long the spreads take.",
            default=0.0,
            setting=True,
        ),
        Parameter(key="run.seed", label="Seed", help="Unused.", kind="integer", default=1),
    ),
    outputs=(
        Output(
            name="spreads",
            label="Spreads",
            help="Hazard times premium times loss.",
            compute="outputs:spreads",
            headline=True,
        ),
        Output(
            name="defaults",
            label="Defaults",
            help="Default probability by maturity.",
            compute="outputs:defaults",
            headline=True,
        ),
        Output(
            name="counterfactuals",
            label="Counterfactuals",
            help="Spreads in each counterfactual.",
            compute="outputs:counterfactuals",
        ),
    ),
    datasets=(Output(name="days", label="Days", help="Survival by day.", compute="outputs:days"),),
)

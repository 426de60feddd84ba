"""A simulated model with textbook standard errors, for testing estimation: normal returns."""

from crisislab.core.spec.data_fits import PanelFit, Variable
from crisislab.core.spec.model import Model, Output
from crisislab.core.spec.parameters import Parameter, Range

RETURN = Variable(
    name="return",
    aliases=(),
    typical=(0.3, 25),
    range=Range(-100, 1000),
    mean="moments.mean",
    sd="moments.sd",
    market_sd="moments.market_sd",
)

MODEL = Model(
    name="sampler",
    title="Normal returns",
    source="Nobody (2000)",
    package=__name__,
    scenario="sampler",
    parameters=(
        Parameter(key="returns.mean", label="Mean", help="In percent.", default=1.0),
        Parameter(key="returns.common", label="Common", help="All firms' shock.", default=3.0),
        Parameter(key="returns.own", label="Own", help="A firm's own shock.", default=4.0),
        Parameter(key="run.months", label="Months", help="Length.", kind="integer", default=2000),
        Parameter(key="run.firms", label="Firms", help="Width.", kind="integer", default=10),
        Parameter(key="run.seed", label="Seed", help="Of the draws.", kind="integer", default=1),
    ),
    outputs=(
        Output(name="moments", label="Moments", help="Of returns.", compute="outputs:moments"),
    ),
    panel_fit=PanelFit(
        variables=(RETURN,),
        free={"returns.mean": (-5, 5), "returns.common": (0.1, 10), "returns.own": (0.1, 10)},
        firms="run.firms",
        length="run.months",
        months_each=1,
    ),
)

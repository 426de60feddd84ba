"""The parameters of consumption and of the investor."""

from dataclasses import replace

from crisislab.core.models.common.parameters import EIS, RISK_AVERSION
from crisislab.core.spec.parameters import Parameter, Range
from crisislab.core.spec.readings import Reading

STATES = "consumption.states"
CRISIS_STATES = "consumption.crisis_states"
FRACTION = Range(0, 1, open_high=True)

CONSUMPTION = (
    Parameter(
        key=STATES,
        label="States",
        help="The names of the Markov states.",
        kind="text",
        shape="list",
        default=("boom", "recession", "crisis"),
        setting=True,
    ),
    Parameter(
        key="consumption.drift",
        label="Drift",
        symbol="μc",
        unit="annual",
        help="Mean growth of log consumption in the state.",
        shape="list",
        entries=STATES,
        range=Range(-1, 1),
        step=0.001,
    ),
    Parameter(
        key="consumption.volatility",
        label="Volatility",
        symbol="σc",
        unit="annual",
        help="Standard deviation of log consumption growth in the state.",
        shape="list",
        entries=STATES,
        range=Range(0, 1, open_low=True),
        step=0.0005,
    ),
    Parameter(
        key="consumption.persistence",
        near_one=True,
        reading=Reading("persistence"),
        label="Persistence",
        symbol="p",
        unit="monthly",
        help="Probability that a boom or a recession continues, given no crisis.",
        range=FRACTION,
        step=0.001,
        form="three-state",
    ),
    Parameter(
        key="consumption.crisis_persistence",
        near_one=True,
        reading=Reading("persistence"),
        label="Crisis persistence",
        symbol="p3",
        unit="monthly",
        help="Probability that a crisis continues; it lasts 1/(1 − p3) months on average.",
        range=FRACTION,
        step=0.001,
        form="three-state",
    ),
    Parameter(
        key="consumption.crisis_rate",
        reading=Reading("rate", "once in"),
        label="Crisis rate",
        symbol="π",
        unit="annual",
        help="Probability that a crisis begins.",
        range=Range(0, 12),
        step=0.001,
        form="three-state",
    ),
    Parameter(
        key="consumption.transition",
        label="Transition matrix",
        symbol="P",
        unit="monthly",
        help="Probability of moving from the row's state to the column's; replaces p, p3 and π.",
        shape="matrix",
        entries=STATES,
        range=Range(0, 1),
        form="general",
    ),
    Parameter(
        key=CRISIS_STATES,
        label="Named crisis states",
        help="The states that are crises; if empty, the one with the lowest drift and any like it.",
        kind="text",
        shape="list",
        default=(),
        setting=True,
    ),
)

PREFERENCES = (
    replace(RISK_AVERSION, step=0.1),
    EIS,
    Parameter(
        key="preferences.discount_factor",
        near_one=True,
        label="Discount factor",
        symbol="β",
        unit="monthly",
        help="The investor's rate of time preference, as a factor.",
        range=Range(0.5, 1, open_high=True),
        step=0.0001,
    ),
)

"""The simulated panel, and the firm and crises on view."""

from crisislab.core.models.common.parameters import SEED, count
from crisislab.core.spec.parameters import Parameter, Range

from .economy import FRACTION, STATES

LONGEST_STRESS = 600
"""The most months in a stress path. The distribution of firms is kept for each."""

SIMULATION = (
    Parameter(
        key="simulation.sample",
        label="Sample",
        help="postwar keeps 73-year blocks whose worst slump is like 2008-09; population, all.",
        kind="choice",
        choices=("postwar", "population"),
        default="postwar",
        setting=True,
    ),
    Parameter(
        key="simulation.worst_fall",
        label="Post-war decline",
        help="Worst peak-to-trough decline of quarterly consumption in a post-war block, ± 0.005.",
        range=FRACTION,
        default=0.0214,
        step=0.005,
    ),
    Parameter(
        key="simulation.method",
        label="Method",
        help="distribution has no sampling error; panel simulates firms, as the paper does.",
        kind="choice",
        choices=("distribution", "panel"),
        default="distribution",
        implied=("panel", ("simulation.seed", "simulation.years", "simulation.firms")),
        setting=True,
    ),
    count(
        "simulation.years",
        "Years",
        "Length of the simulated panel.",
        Range(1, 10**6),
        default=10_000,
        step=1000,
    ),
    count(
        "simulation.firms",
        "Firms",
        "Firms alive in each month; one that defaults is replaced.",
        Range(1, 10**5),
        default=100,
        step=10,
    ),
    count(
        "simulation.burn_in",
        "Burn-in years",
        "Years simulated before the panel starts, while firms spread out from their targets.",
        Range(1, 10**4),
        default=73,
        step=10,
    ),
    SEED,
)

VIEWS = (
    Parameter(
        key="quote.leverage",
        label="Leverage",
        help="Quasi-market leverage of the one firm that is priced.",
        range=Range(0, 1, open_low=True, open_high=True),
        default=0.3,
        step=0.01,
        setting=True,
    ),
    Parameter(
        key="quote.equity_volatility",
        label="Equity volatility",
        unit="annual",
        help="If not 0, that firm's own risk is chosen to give its equity this volatility.",
        range=Range(0, 5),
        default=0.0,
        step=0.01,
        setting=True,
    ),
    Parameter(
        key="quote.cds",
        label="5-year CDS rate",
        help="If not 0, that firm is also matched to this annual rate: 0.018 for 180 bp.",
        range=Range(0, 1),
        default=0.0,
        step=0.001,
        setting=True,
    ),
    Parameter(
        key="quote.state",
        label="State",
        help="Today's state, for that firm and for a file of firms; if empty, the first.",
        kind="text",
        among=STATES,
        default="",
        setting=True,
    ),
    Parameter(
        key="quote.issued_in",
        label="Debt issued in",
        help="The state of that firm's latest issue; if empty, that with the highest drift.",
        kind="text",
        among=STATES,
        default="",
        setting=True,
    ),
    Parameter(
        key="episode.fall",
        label="Consumption decline",
        help="Decline of consumption, ± 0.005, in the crisis that is followed month by month.",
        range=Range(0, 0.9),
        default=0.1,
        step=0.01,
        setting=True,
    ),
    Parameter(
        key="deciles.sort",
        label="Sort firms by",
        help="What ranks firms into deciles: the naive distance to default, or leverage.",
        kind="choice",
        choices=("distance", "leverage"),
        default="distance",
        setting=True,
    ),
    Parameter(
        key="stress.states",
        label="States",
        help="The phases of the stress path; if empty, a crisis, then the rest from the worst.",
        kind="text",
        shape="list",
        default=(),
        setting=True,
    ),
    Parameter(
        key="stress.months",
        label="Months",
        help="The length of each phase.",
        kind="integer",
        shape="list",
        range=Range(1, LONGEST_STRESS),
        default=(18, 42),
        setting=True,
    ),
)

"""The parameters of the persistent-crises model, and the rules that tie them together."""

from collections.abc import Iterator

from ...errors import Problem, suggest
from ...parameters import Parameter, Range, Values

MOST_STATES = 12
"""The solver's cost grows with the cube of the number of states."""
MOST_FIRM_YEARS = 10**9
"""A thousand times the paper's panel: a few minutes."""
LONGEST_STRESS = 600
"""Months. The distribution of firms is kept for each."""
ROW_SUM_TOLERANCE = 1e-6
"""Lets rows through that were rounded when typed; they are then rescaled to sum to one."""

STATES = "consumption.states"
AVERAGE = "average"
"""The column beside the states' own, so no state may be called this."""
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
        unit="a year",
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
        unit="a year",
        help="Standard deviation of log consumption growth in the state.",
        shape="list",
        entries=STATES,
        range=Range(0, 1, open_low=True),
        step=0.0005,
    ),
    Parameter(
        key="consumption.persistence",
        label="Persistence",
        symbol="p",
        unit="a month",
        help="Chance that a boom or a recession goes on, given no crisis.",
        range=FRACTION,
        step=0.001,
        form="three-state",
    ),
    Parameter(
        key="consumption.crisis_persistence",
        label="Crisis persistence",
        symbol="p3",
        unit="a month",
        help="Chance that a crisis goes on; it lasts 1/(1 − p3) months on average.",
        range=FRACTION,
        step=0.001,
        form="three-state",
    ),
    Parameter(
        key="consumption.crisis_rate",
        label="Crisis rate",
        symbol="π",
        unit="a year",
        help="Chance that a crisis begins.",
        range=Range(0, 12),
        step=0.001,
        form="three-state",
    ),
    Parameter(
        key="consumption.transition",
        label="Transition matrix",
        symbol="P",
        unit="a month",
        help="Chance of moving from the row's state to the column's; replaces p, p3 and π.",
        shape="matrix",
        entries=STATES,
        range=Range(0, 1),
        form="general",
    ),
)

PREFERENCES = (
    Parameter(
        key="preferences.risk_aversion",
        label="Risk aversion",
        symbol="γ",
        help="The investor's relative risk aversion.",
        range=Range(0, 100),
        step=0.1,
    ),
    Parameter(
        key="preferences.eis",
        label="EIS",
        symbol="ψ",
        help="Elasticity of intertemporal substitution.",
        range=Range(0.01, 100),
        step=0.05,
    ),
    Parameter(
        key="preferences.discount_factor",
        label="Discount factor",
        symbol="β",
        unit="a month",
        help="The investor's rate of time preference, as a factor.",
        range=Range(0.5, 1, open_high=True),
        step=0.0001,
    ),
)

EARNINGS = (
    Parameter(
        key="earnings.drift_scale",
        label="Drift scale",
        symbol="φμ",
        help="How much more the drift of earnings moves across states than that of consumption.",
        range=Range(-50, 50),
        step=0.1,
    ),
    Parameter(
        key="earnings.systematic_vol",
        label="Systematic vol",
        symbol="φσ0",
        unit="a month",
        help="Long-run mean of the volatility of the earnings shock that all firms share.",
        range=Range(0, 1),
        step=0.001,
    ),
    Parameter(
        key="earnings.systematic_vol_scale",
        label="Systematic scale",
        symbol="φσ1",
        help="Rise in systematic volatility for each unit of consumption volatility.",
        range=Range(-500, 500),
        step=0.5,
    ),
    Parameter(
        key="earnings.idiosyncratic_vol",
        label="Idiosyncratic vol",
        symbol="φζ0",
        unit="a month",
        help="Long-run mean of the volatility of a firm's own earnings shock.",
        range=Range(0, 1),
        step=0.001,
    ),
    Parameter(
        key="earnings.idiosyncratic_vol_scale",
        label="Idiosyncratic scale",
        symbol="φζ1",
        help="Rise in idiosyncratic volatility for each unit of consumption volatility.",
        range=Range(-500, 500),
        step=0.5,
    ),
    Parameter(
        key="earnings.correlation",
        label="Correlation",
        symbol="ρ",
        help="Correlation of the systematic earnings shock with the consumption shock.",
        range=Range(-1, 1),
        step=0.05,
    ),
)

FIRM = (
    Parameter(
        key="firm.corporate_tax",
        label="Corporate tax",
        symbol="τc",
        help="Tax rate on earnings after interest.",
        range=FRACTION,
        step=0.005,
    ),
    Parameter(
        key="firm.equity_tax",
        label="Equity tax",
        symbol="τe",
        help="Personal tax rate on dividends.",
        range=FRACTION,
        step=0.005,
    ),
    Parameter(
        key="firm.interest_tax",
        label="Interest tax",
        symbol="τi",
        help="Personal tax rate on coupons.",
        range=FRACTION,
        step=0.005,
    ),
    Parameter(
        key="firm.debt_issuance_cost",
        label="Debt issue cost",
        symbol="φd",
        help="Cost of an issue, as a share of all debt then outstanding.",
        range=FRACTION,
        step=0.001,
    ),
    Parameter(
        key="firm.equity_issuance_cost",
        label="Equity issue cost",
        symbol="φe",
        help="Cost of each unit that shareholders put in when earnings fall short of the coupon.",
        range=Range(0, 1),
        step=0.005,
    ),
    Parameter(
        key="firm.bankruptcy_cost",
        label="Bankruptcy cost",
        symbol="ω0",
        help="Long-run mean of the share of assets lost in default.",
        range=Range(0, 1),
        step=0.01,
    ),
    Parameter(
        key="firm.bankruptcy_cost_cyclicality",
        label="Cost cyclicality",
        symbol="ω1",
        help="Rise in the bankruptcy cost as consumption's drift over its volatility falls.",
        range=Range(-10, 10),
        step=0.005,
    ),
    Parameter(
        key="credit.constant_lgd",
        label="Constant loss rate",
        help="Price CDS with one loss rate, the sample's mean for a default next month.",
        kind="switch",
        default=False,
    ),
)

SIMULATION = (
    Parameter(
        key="simulation.sample",
        label="Sample",
        help="postwar keeps 73-year blocks whose worst fall is like 2008-09; population keeps all.",
        kind="choice",
        choices=("postwar", "population"),
        default="postwar",
        setting=True,
    ),
    Parameter(
        key="simulation.worst_fall",
        label="Post-war fall",
        help="The worst fall in quarterly consumption, ± 0.005, of a block that postwar keeps.",
        range=FRACTION,
        default=0.0214,
        step=0.005,
    ),
    Parameter(
        key="simulation.years",
        label="Years",
        help="Length of the simulated panel.",
        kind="integer",
        range=Range(1, 10**6),
        default=10_000,
        step=1000,
        setting=True,
    ),
    Parameter(
        key="simulation.firms",
        label="Firms",
        help="Firms alive in each month; one that defaults is replaced.",
        kind="integer",
        range=Range(1, 10**5),
        default=100,
        step=10,
        setting=True,
    ),
    Parameter(
        key="simulation.seed",
        label="Seed",
        help="Fixes every random number; edits and counterfactuals share them.",
        kind="integer",
        range=Range(0, 2**53),
        default=1,
        step=1,
        setting=True,
    ),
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
        key="quote.state",
        label="State",
        help="The state in which that firm is priced; if empty, the first.",
        kind="text",
        default="",
        setting=True,
    ),
    Parameter(
        key="quote.issued_in",
        label="Debt issued in",
        help="The state of that firm's latest issue; if empty, that with the highest drift.",
        kind="text",
        default="",
        setting=True,
    ),
    Parameter(
        key="episode.fall",
        label="Consumption fall",
        help="How far consumption falls, ± 0.005, in the crisis that is followed month by month.",
        range=Range(0, 0.9),
        default=0.1,
        step=0.01,
        setting=True,
    ),
    Parameter(
        key="stress.states",
        label="States",
        help="The phases of the stress path; if empty, the worst state and then the next worst.",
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

PARAMETERS = (*PREFERENCES, *EARNINGS, *FIRM, *CONSUMPTION, *SIMULATION, *VIEWS)


def check(values: Values) -> Iterator[Problem]:
    """The faults that involve more than one key."""
    states = values.texts(STATES)
    if len(states) > MOST_STATES:
        yield Problem(f"There are {len(states)} states; the limit is {MOST_STATES}.", STATES)
    if AVERAGE in states:
        yield Problem(f"{AVERAGE!r} cannot name a state.", STATES, "Choose another name.")
    if "consumption.transition" in values:
        yield from _check_rows(states, values.matrix("consumption.transition"))
    elif len(states) != 3:
        message = f"A chain of {len(states)} states needs its transition matrix."
        yield Problem(message, STATES, "Give consumption.transition.")
    firm_years = values.integer("simulation.years") * values.integer("simulation.firms")
    if firm_years > MOST_FIRM_YEARS:
        message = f"Years times firms is {firm_years:,}; the limit is {MOST_FIRM_YEARS:,}."
        yield Problem(message, "simulation.years", "Lower one of them.")
    yield from _check_views(states, values)


def _check_views(states: tuple[str, ...], values: Values) -> Iterator[Problem]:
    phases, months = values.texts("stress.states"), values.integers("stress.months")
    named = [(key, values.text(key)) for key in ("quote.state", "quote.issued_in") if values[key]]
    for key, name in (*named, *(("stress.states", phase) for phase in phases)):
        if name not in states:
            yield Problem(f"There is no state {name!r}.", key, suggest(name, states))
    if sum(months) > LONGEST_STRESS:
        message = f"The path lasts {sum(months)} months; the limit is {LONGEST_STRESS}."
        yield Problem(message, "stress.months", "Shorten it.")


def _check_rows(
    states: tuple[str, ...], transition: tuple[tuple[float, ...], ...]
) -> Iterator[Problem]:
    for index, (state, row) in enumerate(zip(states, transition, strict=True)):
        if abs(sum(row) - 1) > ROW_SUM_TOLERANCE:
            stay = 1 - (sum(row) - row[index])
            fix = f"A chance of staying of {stay:.8g} mends it." if stay >= 0 else "Lower some."
            message = f"The row of {state} sums to {sum(row):.8g}, not to 1."
            yield Problem(message, "consumption.transition", fix)

"""The parameters of the persistent-crises model, and the rules that tie them together."""

from collections.abc import Iterator

from crisislab.core.errors import Problem, suggest
from crisislab.core.spec.parameters import Values

from .economy import CONSUMPTION, CRISIS_STATES, PREFERENCES, STATES
from .firm import EARNINGS, FIRM
from .portfolio import PORTFOLIO, check_portfolio
from .settings import LONGEST_STRESS, SIMULATION, VIEWS

MOST_STATES = 12
"""The solver's cost grows with the cube of the number of states."""
MOST_FIRM_YEARS = 10**9
"""A thousand times the paper's panel: a few minutes."""
ROW_SUM_TOLERANCE = 1e-6
"""Lets rows through that were rounded when typed; they are then rescaled to sum to one."""
AVERAGE = "average"
"""The column beside the states' own, so no state may be called this."""

PARAMETERS = (*PREFERENCES, *EARNINGS, *FIRM, *CONSUMPTION, *SIMULATION, *VIEWS, *PORTFOLIO)


def check(values: Values) -> Iterator[Problem]:
    """The faults that involve more than one key."""
    states = values.texts(STATES)
    if len(states) > MOST_STATES:
        yield Problem(f"There are {len(states)} states; the limit is {MOST_STATES}.", STATES)
    if AVERAGE in states:
        yield Problem(f"{AVERAGE!r} cannot name a state.", STATES, "Choose another name.")
    if len(states) > 1 and set(values.texts(CRISIS_STATES)) >= set(states):
        yield Problem("Every state is a crisis, so none would end.", CRISIS_STATES, "Name fewer.")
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
    yield from check_portfolio(values)


def _check_views(states: tuple[str, ...], values: Values) -> Iterator[Problem]:
    months = values.integers("stress.months")
    named = [(key, values.text(key)) for key in ("quote.state", "quote.issued_in") if values[key]]
    named += [(key, name) for key in ("stress.states", CRISIS_STATES) for name in values.texts(key)]
    for key, name in named:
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
            fix = (
                f"A diagonal entry of {stay:.8g} would do." if stay >= 0 else "Lower some entries."
            )
            message = f"The row of {state} sums to {sum(row):.8g}, not to 1."
            yield Problem(message, "consumption.transition", fix)

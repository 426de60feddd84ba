"""The parameters of the business-cycle model, and the rules that tie them together."""

from collections.abc import Iterator

from crisislab.core.errors import Problem
from crisislab.core.models.common.parameters import SEED, count
from crisislab.core.models.twostate.parameters import ECONOMY, FIRM, STATES
from crisislab.core.spec.parameters import Parameter, Range, Values

MOST_FIRM_STEPS = 3 * 10**10
"""This limit is over ten times the paper's simulation, and takes some minutes to run."""
COHORT_PATHS = 20
"""Each matched cohort is followed along this many paths, which cost little beside its burn-in."""
TARGET_YEARS = (5, 10)
"""These are the maturities of Table III, in years."""
TARGET_NAMES = tuple(f"{years}y" for years in TARGET_YEARS)

ISSUANCE = Parameter(
    key="firm.debt_issuance_cost",
    label="Debt issuance cost",
    symbol="ι",
    help="Share of the value of all debt outstanding that is lost at an issue in the state.",
    shape="list",
    entries=STATES,
    range=Range(0, 0.5),
    step=0.0025,
)

POLICY = (
    Parameter(
        key="policy.structure",
        label="Capital structure",
        help="Whether the firm refinances, in Spreads, Claims, Counterfactuals and Comparable.",
        kind="choice",
        choices=("dynamic", "static"),
        default="dynamic",
        setting=True,
    ),
    Parameter(
        key="policy.leverage",
        label="Leverage rule",
        help="Coupons maximise firm value, or meet the target leverage.",
        kind="choice",
        choices=("optimal", "target"),
        default="optimal",
    ),
    Parameter(
        key="policy.default",
        label="Default rule",
        help="Shareholders choose when to default, or the boundary meets a target probability.",
        kind="choice",
        choices=("optimal", *(f"target-{name}" for name in TARGET_NAMES)),
        default="optimal",
    ),
    Parameter(
        key="targets.leverage",
        label="Target leverage",
        symbol="L",
        help="Debt over debt plus equity at issue, in both states.",
        range=Range(0.01, 0.95),
        step=0.01,
    ),
    Parameter(
        key="targets.default_probability",
        label="Target default prob.",
        symbol="pD",
        help="Actual probability of default within this time of an issue, averaged over states.",
        shape="list",
        entries=TARGET_NAMES,
        range=Range(0.0001, 0.9),
        step=0.0025,
    ),
    Parameter(
        key="view.maturity",
        label="Default claim horizon",
        symbol="T",
        unit="years",
        help="The horizon of the Claims table.",
        range=Range(0.25, 100),
        default=10.0,
        step=1,
        setting=True,
    ),
)

SIMULATION = (
    count(
        "simulation.economies",
        "Economies",
        "Independent histories of the aggregate shocks; the paper has 1,000.",
        Range(2, 10_000),
        50,
        10,
    ),
    count("simulation.firms", "Firms", "Firms in each economy.", Range(10, 100_000), 3000, 500),
    count(
        "simulation.years",
        "Years",
        "Length of the measured sample, after the burn-in.",
        Range(5, 1000),
        100,
        10,
    ),
    count(
        "simulation.burn_in",
        "Burn-in years",
        "Years between date 0, when all firms issue debt, and the start of the measured sample.",
        Range(0, 1000),
        100,
        10,
    ),
    count(
        "simulation.steps_per_year",
        "Steps per year",
        "How often simulated firms check their boundaries and are measured.",
        Range(1, 52),
        4,
        1,
    ),
    Parameter(
        key="simulation.weights",
        label="Market weights",
        help="In Comovement and Leverage, firms have their actual size or earnings rescaled to 1.",
        kind="choice",
        choices=("actual", "rescaled"),
        default="actual",
        setting=True,
    ),
    SEED,
)

COHORT = (
    count(
        "cohort.firms",
        "Cohort size",
        "Firms matched to the leverage distribution in each economy.",
        Range(10, 10_000),
        891,
        100,
    ),
    Parameter(
        key="cohort.leverage_mean",
        label="Mean leverage",
        help="Mean of the beta distribution assumed for quasi-market leverage if no file is given.",
        range=Range(0.01, 0.99),
        step=0.01,
    ),
    Parameter(
        key="cohort.leverage_sd",
        label="Leverage s.d.",
        help="Standard deviation of that beta distribution.",
        range=Range(0.001, 0.5),
        step=0.01,
    ),
)

DATA = (
    Parameter(
        key="data.leverage",
        label="Leverage file",
        help="A file with a column leverage and, for a histogram, a column weight.",
        kind="file",
        default="",
    ),
    Parameter(
        key="data.hints",
        label="File hints",
        help="How to read that file where it is ambiguous, such as: leverage.unit = percent.",
        kind="text",
        default="",
        setting=True,
    ),
)

PARAMETERS = (*ECONOMY, *FIRM, ISSUANCE, *POLICY, *SIMULATION, *COHORT, *DATA)


def check(values: Values) -> Iterator[Problem]:
    """Yield the problems that involve several keys."""
    mean = values.number("cohort.leverage_mean")
    widest = (mean * (1 - mean)) ** 0.5
    if values.number("cohort.leverage_sd") >= widest:
        message = f"No beta distribution with a mean of {mean:g} is this wide."
        yield Problem(message, "cohort.leverage_sd", f"Keep it below {widest:.3f}.")
    economies, firms, years, burn_in, per_year = (
        values.integer(f"simulation.{key}")
        for key in ("economies", "firms", "years", "burn_in", "steps_per_year")
    )
    followed = values.integer("cohort.firms") * max(years, COHORT_PATHS * max(TARGET_YEARS))
    total = economies * per_year * (firms * burn_in + max(firms * years, followed))
    if total > MOST_FIRM_STEPS:
        message = f"Economies × firms × steps is {total:,}; the limit is {MOST_FIRM_STEPS:,}."
        yield Problem(message, "simulation.economies", "Simulate fewer economies, firms or years.")

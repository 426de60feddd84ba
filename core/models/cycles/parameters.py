"""The parameters of the business-cycle model, and the rules that tie them together."""

from collections.abc import Iterator

from crisislab.core.errors import Problem
from crisislab.core.models.common.parameters import SEED, count
from crisislab.core.models.twostate.parameters import ECONOMY, FIRM, STATES
from crisislab.core.spec.parameters import Parameter, Range, Values

MOST_FIRM_STEPS = 3 * 10**10
"""Over ten times the paper's simulation: some minutes."""
FUTURES = 20
"""Of each matched cohort. They are cheap beside its burn-in, and quantiles need many draws."""
TARGET_YEARS = (5, 10)
"""The maturities of Table III."""
TARGET_NAMES = tuple(f"{years}y" for years in TARGET_YEARS)

ISSUANCE = Parameter(
    key="firm.debt_issuance_cost",
    label="Debt issue cost",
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
        label="Structure",
        help="The firm of the Spreads, Claims and Counterfactuals tables: refinancing, or not.",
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
        label="Target default",
        symbol="pD",
        help="Actual probability of default within this time of an issue, averaged over states.",
        shape="list",
        entries=TARGET_NAMES,
        range=Range(0.0001, 0.9),
        step=0.0025,
    ),
    Parameter(
        key="view.maturity",
        label="Claims' maturity",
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
    count("simulation.years", "Years", "Years that are measured.", Range(5, 1000), 100, 10),
    count(
        "simulation.burn_in",
        "Burn-in years",
        "Years from the date on which all firms issue to the first that is measured.",
        Range(0, 1000),
        100,
        10,
    ),
    count(
        "simulation.steps_per_year",
        "Steps a year",
        "How often simulated firms look at their boundaries and are measured.",
        Range(1, 52),
        4,
        1,
    ),
    Parameter(
        key="simulation.weights",
        label="Market weights",
        help="For Comovement and Leverage: firms at actual size, or rescaled to earnings of 1.",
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
        help="Mean of the beta law assumed for quasi-market leverage, where no file is given.",
        range=Range(0.01, 0.99),
        step=0.01,
    ),
    Parameter(
        key="cohort.leverage_sd",
        label="Leverage s.d.",
        help="Standard deviation of that beta law.",
        range=Range(0.001, 0.5),
        step=0.01,
    ),
)

DATA = (
    Parameter(
        key="data.leverage",
        label="Leverage file",
        help="CSV or xlsx with a column leverage and, for a histogram, a column weight.",
        kind="file",
        default="",
    ),
    Parameter(
        key="data.hints",
        label="File hints",
        help="Answers to doubts about that file, such as: leverage.unit = percent.",
        kind="text",
        default="",
        setting=True,
    ),
)

PARAMETERS = (*ECONOMY, *FIRM, ISSUANCE, *POLICY, *SIMULATION, *COHORT, *DATA)


def check(values: Values) -> Iterator[Problem]:
    """Faults that involve several keys."""
    mean = values.number("cohort.leverage_mean")
    widest = (mean * (1 - mean)) ** 0.5
    if values.number("cohort.leverage_sd") >= widest:
        message = f"No beta law with a mean of {mean:g} is this wide."
        yield Problem(message, "cohort.leverage_sd", f"Keep it below {widest:.3f}.")
    economies, firms, years, burn_in, per_year = (
        values.integer(f"simulation.{key}")
        for key in ("economies", "firms", "years", "burn_in", "steps_per_year")
    )
    followed = values.integer("cohort.firms") * max(years, FUTURES * max(TARGET_YEARS))
    total = economies * per_year * (firms * burn_in + max(firms * years, followed))
    if total > MOST_FIRM_STEPS:
        message = f"Economies × firms × steps is {total:,}; the limit is {MOST_FIRM_STEPS:,}."
        yield Problem(message, "simulation.economies", "Simulate fewer economies, firms or years.")

"""Table 1.2: losses of firm value over a seeded sample of the paper's grid of parameters."""

from collections import Counter

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.models.twostate.parameters import FIRM, STATES
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import Simulated
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import Unit

from ..firms import Firms
from ..parameters import SENSITIVITY_CASES
from .common import firms_of
from .measures import BEST, PLAIN, VOLUNTARY, VS_LELAND, versus

FACTORS = np.linspace(0.8, 1.2, 6)
"""Each of the six parameters is the scenario's, times one of these."""
UPDATE_EVERY = 10
"""A partial table is shown each time this many more cases have been tried."""
HIGHEST_TAX = next(each.range.high for each in FIRM if each.key == "firm.corporate_tax")
QUANTILES = np.linspace(0, 1, 41)

LOSS = Unit("%", 3)
ROWS = (
    Row(
        "leland",
        "Against Leland (1994)",
        LOSS,
        "Loss of firm value per unit of unlevered value, in a boom, against the plain firm in a "
        "permanent boom.",
    ),
    *(
        Row(
            f"{side.key}_{state}",
            f"Against {side.label}, {state}",
            LOSS,
            f"Loss of firm value in a {state} from voluntary filing, against {side.description}.",
        )
        for side in (BEST, PLAIN)
        for state in STATES
    ),
)
COLUMNS = (
    Column("mean", "Mean", help="The mean over the cases."),
    Column("mean_se", "±", help="Standard error of the mean.", role="se", of="mean"),
    Column("sd", "SD", help="The standard deviation across the cases."),
    Column("sd_se", "±", help="Standard error of the standard deviation.", role="se", of="sd"),
)


def sensitivity(job: Job) -> Table:
    base, count = firms_of(job), job.values.integer("simulation.cases")
    # A prefix of one permutation, so that a larger sample contains a smaller one.
    order = np.random.default_rng(job.values.integer("simulation.seed")).permutation(
        SENSITIVITY_CASES
    )
    losses: dict[int, Array] = {}
    refusals: Counter[str] = Counter()
    for done, case in enumerate(order[:count]):
        job.report(done / count, "Solving the sample")
        try:
            losses[done] = _losses(grid_case(base, case))
        except NoSolutionError as error:
            refusals[error.reason] += 1
            last = error
        if done % UPDATE_EVERY == UPDATE_EVERY - 1 and len(losses) > 1:
            job.monitor.partial(_table(job, losses, refusals))
    if len(losses) <= 1:
        raise NoSolutionError(last.reason, f"Fewer than two cases have a solution. {last.message}")
    return _table(job, losses, refusals)


def grid_case(firms: Firms, case: int) -> Firms:
    """The firms at one numbered point of the grid, with shares capped at their upper limits."""
    factor = FACTORS[list(np.unravel_index(case, (len(FACTORS),) * 6))]
    values = firms.values
    liquidation = (1 - np.array(values.numbers("firm.recovery"))) * factor[:2]
    distress = np.array(values.numbers("chapter11.distress_cost")) * factor[2:4]
    return firms.changed(
        {
            "firm.recovery": tuple(1 - np.minimum(liquidation, 1)),
            "chapter11.distress_cost": tuple(distress),
            "chapter11.debt_service": min(values.number("chapter11.debt_service") * factor[4], 1),
            "firm.corporate_tax": min(values.number("firm.corporate_tax") * factor[5], HIGHEST_TAX),
        }
    )


def summary(sample: Array, solved: list[int], drawn: int, population: int) -> list[list[Simulated]]:
    """Mean and standard deviation of each column, whose rows are the draws numbered `solved`.

    The sample is drawn without replacement, so the errors vanish when it is the whole population.
    Each draw is a batch, and keeps its place if others have no solution.
    """
    size, mean, sd = len(sample), sample.mean(axis=0), sample.std(axis=0, ddof=1)
    shrink = np.sqrt((1 - size / population) / size / (size - 1))
    squares = (sample - mean) ** 2
    deviations = np.zeros((2, drawn, sample.shape[1]))
    deviations[0, solved] = sample - mean
    deviations[1, solved] = (squares - squares.mean(axis=0)) / np.where(sd > 0, 2 * sd, np.inf)
    return [
        [Simulated.of(each[at], shrink * deviations[k, :, at]) for k, each in enumerate((mean, sd))]
        for at in range(sample.shape[1])
    ]


def _losses(firms: Firms) -> Array:
    against = (versus(VOLUNTARY, side).compute(firms) for side in (BEST, PLAIN))
    return -np.concatenate([VS_LELAND.compute(firms)[1:], *against])


def _table(job: Job, solved: dict[int, Array], refusals: Counter[str]) -> Table:
    losses, refused = np.array(list(solved.values())), refusals.total()
    figures = summary(losses, list(solved), len(solved) + refused, SENSITIVITY_CASES - refused)
    curves = zip(ROWS, np.quantile(losses, QUANTILES, axis=0).T, strict=True)
    drawn = tuple(
        series(row.label.removeprefix("Against ").capitalize(), 100 * QUANTILES, y)
        for row, y in curves
    )
    note = (
        f"Simulated: {len(losses):,} of the {SENSITIVITY_CASES:,} cases of the grid are drawn; "
        f"seed {job.values.integer('simulation.seed')}. The liquidation and distress costs in each "
        "state, the debt service and the tax rate each take six values within 20% of the "
        "scenario's. A negative loss is a gain."
    )
    return Table(
        "Losses of firm value from voluntary filing",
        ROWS,
        COLUMNS,
        charts=(Chart("Losses across the cases", "Percentile", "%", drawn),),
        notes=(note,),
        warnings=tuple(
            f"Cases omitted because they have no solution ({reason}): {n:,}."
            for reason, n in refusals.items()
        ),
    ).with_figures(figures)

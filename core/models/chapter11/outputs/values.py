"""The value of Chapter 11, and the cost of letting shareholders choose when to file (§1.3.2)."""

from functools import partial

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.attempts import Attempts
from crisislab.core.models.twostate.outputs import BY_STATE
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Table

from .common import BLANK_PAIR, FIRMS_NOTE, firms_of, negative_equity
from .measures import BEST, COUPON_NOTE, NO_FLOOR, PLAIN, SWAP, VOLUNTARY, versus

PAIRS = ((BEST, PLAIN), (VOLUNTARY, BEST), (VOLUNTARY, PLAIN))
MEASURES = (
    *(versus(*pair) for pair in (*PAIRS, (NO_FLOOR, BEST), (NO_FLOOR, PLAIN), (SWAP, BEST))),
    *(versus(*pair, quantity) for quantity in ("equity", "yield", "boundary") for pair in PAIRS),
)


def values(job: Job) -> Table:
    firms, attempts, numbers = firms_of(job), Attempts(), []
    for done, measure in enumerate(MEASURES):
        job.report(done / len(MEASURES), "Comparing the firms")
        pair = measure.row.label.partition(":")[0]
        numbers.append(attempts.attempt(partial(measure.compute, firms), BLANK_PAIR, pair))
    found = np.array(numbers)
    drawn = tuple(bars(c.label, found[: len(PAIRS), i]) for i, c in enumerate(BY_STATE))
    names = tuple(measure.row.label.partition(":")[0] for measure in MEASURES[: len(PAIRS)])
    return Table(
        "The firms compared",
        tuple(measure.row for measure in MEASURES),
        BY_STATE,
        found,
        (Chart("Change in firm value", "", "%", drawn, kind="bar", categories=names),),
        notes=(FIRMS_NOTE, COUPON_NOTE),
        warnings=(*attempts.warnings, *negative_equity(firms)),
    )

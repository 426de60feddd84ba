"""Cold solves of the crisis model over seeded draws from the ranges in `crisis_draws.py`.

Usage: crisis_robustness.py [DRAWS]
"""

import sys
import time
import warnings
from collections import Counter

import numpy as np
from crisis_draws import draws

from crisislab.core import NoSolutionError
from crisislab.core.engine.job import Job
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.capital_structure.policies import solve_policies
from crisislab.core.numerics.threads import serial_blas

SIZE = {"simulation": {"method": "distribution", "years": 200, "firms": 25}}
"""A small panel, for the draws that fall back to one."""
CHECKED = 10
"""One draw in this many is solved again on a finer mesh."""


def has_blank(job: Job) -> bool:
    tables = (
        job.table("moments").values[:, :2],
        job.table("spreads").values,
        job.table("skews").values,
    )
    return any(np.isnan(values).any() for values in tables)


def main(count: int) -> None:
    warnings.simplefilter("error")
    outcomes: Counter[str] = Counter()
    measures = []
    for number, scenario in enumerate(draws(count)):
        job, start = Job(scenario.with_overrides(SIZE)), time.process_time()
        try:
            solution = job.once(pipeline.solution)
            seconds = time.process_time() - start
            outcomes["NaN in a table" if has_blank(job) else "converged"] += 1
        except NoSolutionError as refusal:
            outcomes[f"refused: {refusal.reason}"] += 1
            continue
        outcomes["  of which fall back to the panel"] += bool(job.once(pipeline.why_simulated))
        outcomes["  of which firms issue no debt in some state"] += not solution.issues.all()
        outcomes["  of which with a warning on the issuance rule"] += not solution.single_threshold
        if number % CHECKED == 0:
            finer = solve_policies(solution.claims.firm, fineness=2).claims.thresholds
            error = np.abs(np.subtract(finer, solution.claims.thresholds)).max()
            measures.append((solution.steps, solution.residual, error, seconds))
    for outcome, number in outcomes.most_common():
        print(f"{number:6}  {outcome}")
    names = ("Newton steps", "Residual", "Change on a mesh twice as fine", "CPU seconds")
    for name, column in zip(names, np.transpose(measures[1:]), strict=True):  # The first compiles.
        median, high, most = np.percentile(column, [50, 99, 100])
        print(f"{name}: median {median:.2g}, 99th percentile {high:.2g}, most {most:.2g}")


if __name__ == "__main__":
    with serial_blas():
        main(int(sys.argv[1]) if sys.argv[1:] else 10_000)

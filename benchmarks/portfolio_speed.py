"""Matching firms, pricing their portfolio and fitting their curves, in baseline solves.

Usage: portfolio_speed.py [CURVES]. Without that file, the curves are the invented firms'.
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import paper_method

from crisislab.core import Scenario, estimate, load, run
from crisislab.core.engine.job import Job
from crisislab.core.estimation.section_edits import with_file
from crisislab.core.numerics.memo import forget

NAMES = 125


def invented(folder: str, count: int, numbers: int) -> Scenario:
    """Firms whose leverage, volatility and CDS rate rise together, with noise."""
    common, *own = np.random.default_rng(count).standard_normal((4, count))
    logs = np.outer([0.25, 0.12, 0.45], common) + np.array([[0.08], [0.05], [0.12]]) * own
    figures = (np.exp(logs.T) * [30, 30, 90])[:, :numbers]
    header = ",".join(("leverage (%)", "equity_volatility (%)", "cds_5y (bp)")[:numbers])
    np.savetxt(path := Path(folder, "firms.csv"), figures, "%.2f", ",", header=header, comments="")
    return load("benchmark", {"data.firms": str(path)})


def measure(scenario: Scenario) -> tuple[float, float, str]:
    """The seconds of `firms` from nothing, those of the two tables after it, and a remark."""
    forget()
    job, start = Job(scenario), time.perf_counter()
    blank = job.table("firms").frame["coverage"].isna().sum()
    matched = time.perf_counter()
    losses, tranches = job.table("portfolio").frame, job.table("tranches").frame
    seconds = matched - start, time.perf_counter() - matched
    errors = [losses[f"{c}_se"] / losses[c] for c in ("today", "crisis")]
    errors += [tranches[f"{c}_se"] / tranches[c] for c in ("spread", "loss_p", "loss_q")]
    median, worst = np.percentile(np.hstack([e[e > 0] for e in errors]), [50, 100])
    return *seconds, f"{blank} blank; errors {median:.2%} at the median, {worst:.2%} at most"


def main(curves: str = "") -> None:
    run(load("portfolio"))  # Compiles.
    baseline = paper_method.seconds(load("benchmark"))
    print(f"One solve by the paper's method: {baseline:.1f} s. In such solves:")
    print("Names  Numbers  firms  portfolio and tranches (targets for 125: 0.05 or 1, and 0.2)")
    with tempfile.TemporaryDirectory() as folder:
        measure(invented(folder, NAMES, 1))
        for count, numbers in ((NAMES, 1), (10 * NAMES, 1), (NAMES, 3), (10 * NAMES, 3)):
            first, second, remark = measure(invented(folder, count, numbers))
            print(f"{count:5}{numbers:9}{first / baseline:7.3f}{second / baseline:7.3f}  {remark}")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    scenario = with_file(
        load("benchmark"), "curves", curves or str(load("portfolio").get("data.firms"))
    )
    start = time.perf_counter()
    summary = estimate(scenario, checkpoint=False).tables["summary"].frame["value"]
    print(
        f"Curve fit: {(time.perf_counter() - start) / baseline:.1f} solves (target 3), "
        f"{summary['runs']:.0f} runs, RMS error {100 * summary['rms_rate']:.1f} bp"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])

"""The crisis model against the paper's method: speed, accuracy, memory and scaling."""

import os
import resource
import subprocess
import sys
import tempfile
import time

import numpy as np
import paper_method
from edit_costs import print_table_costs, timed

from crisislab.core import Scenario, load, run
from crisislab.core.engine.job import Job
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.capital_structure.policies import solve_policies

UPDATE = ("moments", "spreads", "skews")
SIZES = ((10_000, 100), (100_000, 100), (10_000, 1000))
"""(Years, firms)."""


def against_the_baseline(scenario: Scenario) -> None:
    run(scenario)
    baseline = paper_method.seconds(scenario)
    policies, _, solve = timed(lambda: run(scenario, ["policies"]), repeats=15)
    _, _, update = timed(lambda: run(scenario, UPDATE), repeats=9)
    _, _, headline = timed(lambda: run(scenario), repeats=9)
    print(f"The paper's method, one solve   {baseline:8.3f} s")
    for name, seconds, target in (("Cold solve", solve, 200), ("Whole update", update, 30)):
        print(f"{name:<31} {seconds:8.3f} s  {baseline / seconds:5.0f}× faster (target {target}×)")
    print(f"With five counterfactuals       {headline:8.3f} s")

    finest = solve_policies(Job(scenario).once(pipeline.unlevered), fineness=6).claims.thresholds
    error = np.abs(policies.tables["policies"].values[:3] / np.exp(finest) - 1).max()
    print(f"Thresholds against a mesh six times as fine: {error:.5%} (target 0.05%)")


def measure_here(years: int, firms: int, *tables: str) -> None:
    """Print the seconds and the peak megabytes of this process for one panel size."""
    run(load("benchmark", {"simulation.years": 10}), tables)
    scenario = load("benchmark", {"simulation.years": years, "simulation.firms": firms})
    _, _, seconds = timed(lambda: run(scenario, tables))
    unit = 2**20 if sys.platform == "darwin" else 2**10
    print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit)


def measure_apart(years: int, firms: int, tables: tuple[str, ...]) -> list[float]:
    command = [sys.executable, __file__, str(years), str(firms), *tables]
    return [float(word) for word in subprocess.check_output(command, text=True).split()]


def scaling(scenario: Scenario) -> None:
    measured = [measure_apart(*size, UPDATE) for size in SIZES]
    for (years, firms), (seconds, memory) in zip(SIZES, measured, strict=True):
        ratio = seconds / measured[0][0]
        print(
            f"{years:>7,} years, {firms:>5,} firms: {seconds:.2f} s, {ratio:.1f}×, {memory:.0f} MB"
        )
    every = tuple(output.name for output in scenario.declaration.outputs)
    print("Every table: {:.2f} s, {:.0f} MB".format(*measure_apart(*SIZES[0], every)))


def starts() -> None:
    command = [sys.executable, "-m", "crisislab.tui.cli", "run", "benchmark"]
    with tempfile.TemporaryDirectory() as cache:
        for name in ("compiling", "from the cache"):
            start = time.perf_counter()
            environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
            subprocess.run(command, env=environment, check=True, capture_output=True)
            print(f"crisislab run benchmark, {name}: {time.perf_counter() - start:.1f} s")


def main() -> None:
    if sys.argv[1:]:
        measure_here(int(sys.argv[1]), int(sys.argv[2]), *sys.argv[3:])
        return
    scenario = load("benchmark")
    # A child's peak memory starts from its parent's, so these come while this process is small.
    starts()
    scaling(scenario)
    against_the_baseline(scenario)
    print_table_costs(scenario)


if __name__ == "__main__":
    main()

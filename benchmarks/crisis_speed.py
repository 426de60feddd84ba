"""The crisis model against the paper's method: speed, accuracy, memory and scaling."""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import paper_method
from edit_costs import print_table_costs, timed

from crisislab.core import Scenario, load, run
from crisislab.core.engine.job import Job
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.capital_structure.policies import solve_policies
from crisislab.core.numerics.threads import serial_blas

UPDATE = ("moments", "spreads", "skews")
REPEATS = 21
BARE_KERNEL = "import numba\n@numba.njit(cache=True)\ndef f(x): return x + 1\nf(1.0)\n"
SIZES = ((10_000, 100), (100_000, 100), (10_000, 1000))
"""(Years, firms)."""


def after_edits(scenario: Scenario, key: str) -> float:
    """The median seconds of an update after each of several new values."""
    times = []
    for step in range(1, REPEATS + 1):
        edited = scenario.with_overrides({key: float(str(scenario.get(key))) * (1 - step * 1e-4)})
        start = time.perf_counter()
        run(edited, UPDATE)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def against_the_baseline(scenario: Scenario) -> None:
    panel = scenario.with_overrides({"simulation.method": "panel"})
    run(scenario), run(panel)
    baseline = paper_method.seconds(scenario)
    firm = Job(scenario).once(pipeline.unlevered)
    with serial_blas():
        solution, _, solve = timed(lambda: Job(scenario).once(pipeline.solution), REPEATS)
    print(f"The paper's method, one solve   {baseline:8.3f} s")
    for name, seconds, target in (
        ("Cold solve", solve, 500),
        ("New risk aversion", after_edits(scenario, "preferences.risk_aversion"), 200),
        ("New crisis persistence", after_edits(scenario, "consumption.crisis_persistence"), 120),
        ("Five headline tables, cold", timed(lambda: run(scenario), 9)[2], None),
        ("New risk aversion, by the panel", after_edits(panel, "preferences.risk_aversion"), None),
    ):
        aim = f" (target {target}×)" if target else ""
        print(f"{name:<31} {seconds:8.3f} s  {baseline / seconds:5.0f}× faster{aim}")
    finest = solve_policies(firm, fineness=6).claims.thresholds
    error = np.abs(np.subtract(solution.claims.thresholds, finest)).max()
    print(f"Thresholds against a mesh six times as fine: {error:.5%} (target 0.05%)")


def measure_here(years: int, firms: int, *tables: str) -> None:
    """Print the seconds and the peak megabytes of this process for one panel size, or for none."""
    run(load("benchmark", {"simulation.years": 10}), tables)
    scenario = load(
        "benchmark", {"simulation.years": years, "simulation.firms": firms} if years else {}
    )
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
    every = scenario.declaration.available(scenario.values)
    print("Every table: {:.2f} s, {:.0f} MB".format(*measure_apart(0, 0, every)))


def starts() -> None:
    with tempfile.TemporaryDirectory() as cache:
        script, environment = Path(cache, "bare.py"), {**os.environ, "NUMBA_CACHE_DIR": cache}
        # An installed package has its bytecode, which a checkout may be set not to write.
        environment |= {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        script.write_text(BARE_KERNEL)

        def seconds(*arguments: str | Path) -> float:
            start = time.perf_counter()
            subprocess.run(
                [sys.executable, *arguments], env=environment, check=True, capture_output=True
            )
            return time.perf_counter() - start

        command = ("-m", "crisislab.tui.cli", "run", "benchmark")
        print(f"crisislab run benchmark, compiling: {seconds(*command):.1f} s")
        ours, bare = np.min([(seconds(*command), seconds(script)) for _ in range(5)], axis=0)
        print(
            f"From the cache: {ours:.2f} s, {ours / bare:.2f} times one cached kernel (target 1.3)"
        )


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

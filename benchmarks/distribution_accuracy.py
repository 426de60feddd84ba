"""The post-war moments from the forward equation, against a very long panel.

Usage: distribution_accuracy.py [FOLDER]; the panels are kept in the folder, if one is given.

Rare blocks are slow to draw, so the panel may pass through each stretch of its history several
times, with new shocks to earnings. The passes fall in one batch, so its errors allow for that.
"""

import math
import sys
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

import numpy as np
from crisis_draws import draws
from numpy.typing import NDArray

from crisislab.core import NoSolutionError, Scenario, load
from crisislab.core.engine.job import Job
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.outputs.moments import MOMENT_ROWS
from crisislab.core.models.crisis.sample.history import BLOCK, FALL_MARGIN, History
from crisislab.core.models.crisis.sample.panel import MOST_BATCHES, Design, simulate
from crisislab.core.models.crisis.sample.postwar import sample_chain
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.sampling import stack_errors, stack_sd

FIRMS = 16
BLOCKS = 32_000
"""2.3 million years."""
TRIES = 300_000
"""The blocks drawn for one panel, kept or not."""
FALLS = (0.0214, 0.05, 0.1, 0.035, 0.075)
DRAWN = 24
MEANS = np.array([row.key.endswith("mean") for row in MOMENT_ROWS])
ALLOWED = np.where(MEANS, 1.0, 3.0)
"""Percent."""


def calibrations() -> Iterator[tuple[str, Scenario]]:
    for fall in FALLS:
        yield "benchmark", load("benchmark", {"simulation.worst_fall": fall})
    for rho, fall in ((0.5, 0.0214), (0.9, 0.0214), (0.5, 0.1), (0.9, 0.1), (-0.3, 0.05)):
        changes = {"earnings.correlation": rho, "simulation.worst_fall": fall}
        yield f"correlation {rho}", load("benchmark", changes)
    for name, fall in (("longer-crises", 0.1), ("re-estimated", 0.0214), ("re-estimated", 0.1)):
        yield name, load(name, {"simulation.worst_fall": fall})
    yield "no crises", load("benchmark", {"consumption.crisis_rate": 0})
    for fall in (0.05, 0.1):
        changes = {"simulation": {"sample": "postwar", "worst_fall": fall}}
        yield "long-run-risk", load("long-run-risk", changes)
    falls = cycle(FALLS)
    varied = (each.with_overrides({"simulation.worst_fall": next(falls)}) for each in draws(1000))
    for number, scenario in enumerate(islice(filter(_solves, varied), DRAWN), start=1):
        yield f"draw {number}", scenario


def _solves(scenario: Scenario) -> bool:
    try:
        Job(scenario).once(pipeline.solution)
        sample_chain(scenario.values)
    except NoSolutionError:
        return False
    return True


@kernel
def _blocks(
    cumulative: Array, drift: Array, volatility: Array, fall: float, count: int
) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
    """Consecutive kept blocks. A draw is given up as soon as it has declined too far."""
    np.random.seed(0)
    states, shocks = np.empty((count, BLOCK), np.int8), np.empty((count, BLOCK), np.float32)
    block = previous = 0
    while block < count:
        state, level, quarter, peak, worst = previous, 0.0, 0.0, 0.0, 0.0
        for month in range(BLOCK):
            draw, row, state = np.random.random(), state, 0
            while state < len(drift) - 1 and draw >= cumulative[row, state]:
                state += 1
            states[block, month], shocks[block, month] = state, np.random.randn()
            level += drift[state] + volatility[state] * shocks[block, month]
            quarter += math.exp(level)
            if month % 3 == 2:
                peak = max(peak, quarter)
                worst, quarter = max(worst, 1 - quarter / peak), 0.0
                if worst > fall + FALL_MARGIN:
                    break
        if abs(worst - fall) <= FALL_MARGIN:
            block, previous = block + 1, state
    return states, shocks


def long_panel(job: Job) -> Array:
    """The stack of the eleven moments, in percent."""
    prices, chain = job.once(pipeline.prices), job.once(pipeline.unlevered).economy.chain
    passes = math.ceil(BLOCKS / (TRIES * sample_chain(job.values).kept))
    fall, count = job.values.number("simulation.worst_fall"), BLOCKS // passes // MOST_BATCHES
    drawn = _blocks(
        chain.transition.cumsum(1), chain.drift, chain.volatility, fall, count * MOST_BATCHES
    )
    states, shocks = (np.tile(each.reshape(MOST_BATCHES, -1), passes).ravel() for each in drawn)
    other = np.random.default_rng(0).standard_normal(len(shocks) - 1, np.float32)
    history = History(states, shocks[:-1], other, BLOCK)
    panel = simulate(Design(prices.claims, prices.grid, history, FIRMS, 1), lambda _: None)
    mean, square, market = panel.estimate(panel.returns).T
    variables = map(panel.moments, (prices.cds, prices.iv, prices.skew))
    columns = (panel.moments(prices.leverage), mean, stack_sd(mean, square), *variables)
    return 100 * np.column_stack((*columns, stack_sd(mean, market)))


def main(folder: Path | None) -> None:
    print(f"{'':<18}{'Decline':>8}{'Worst mean, %':>16}{'Worst s.d., %':>16}  Used")
    outcomes = []
    for number, (name, scenario) in enumerate(calibrations()):
        job = Job(
            scenario.with_overrides({"simulation": {"method": "distribution", "firms": FIRMS}})
        )
        kept = folder / f"{number}.npy" if folder else None
        panel = np.load(kept) if kept and kept.exists() else long_panel(job)
        if kept:
            np.save(kept, panel)
        used = job.once(pipeline.why_simulated) is None
        gaps = 100 * (forced(job) / panel[0] - 1)
        errors = 100 * stack_errors(panel) / np.abs(panel[0])
        worst = (np.argmax(np.abs(gaps) * kind) for kind in (MEANS, ~MEANS))
        shown = "".join(f"{gaps[i]:>+10.2f} ±{errors[i]:.2f}" for i in worst)
        print(f"{name:<18}{job.values['simulation.worst_fall']:>8}{shown}  {used}", flush=True)
        beyond = np.abs(gaps) - ALLOWED
        outcomes.append((used, (beyond > 0).any(), (beyond > 2 * errors).any()))
    used, missed, clearly = np.transpose(outcomes)
    print(
        f"{used.sum()} of {len(used)} use the distribution. Of those, {(used & missed).sum()} are"
    )
    print(f"beyond the tolerance, {(used & clearly).sum()} of them by over two standard errors.")
    print(f"Of those that fall back to the panel, {(~used & missed).sum()} would have missed.")


def forced(job: Job) -> Array:
    """The moments from the distribution, even where the product would not trust them."""
    job = Job(job.scenario)
    job._steps[pipeline.why_simulated] = None
    return job.table("moments").values[:, 0]


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)

"""The habit model: each table's cost, and the stationary sample against a plain simulation.

The plain one runs many paths for 40 years in numpy and keeps where they end. The two are compared
on the CPU time that they need for one standard error of the mean Baa−Aaa spread.
"""

import tracemalloc
from functools import partial

import numpy as np
from edit_costs import print_table_costs, timed

from crisislab.core import load, run
from crisislab.core.models.habit.economy import State
from crisislab.core.models.habit.outputs.view import Pricer, View
from crisislab.core.models.habit.simulation import model_shocks

PATHS, YEARS, STEP = 100_000, 40, 1 / 12


def plain(view: View) -> tuple[float, float]:
    """The mean gap and its standard error, in percent."""
    economy, random = view.economy, np.random.default_rng(1)
    gap = economy.mean_risk_aversion - economy.least_risk_aversion
    excess, loss = np.full(PATHS, gap), np.full(PATHS, economy.mean_loss)
    for _ in range(round(YEARS / STEP)):
        disasters = 1.0 * (random.random(PATHS) < economy.disaster_rate * STEP)
        shocks = model_shocks(economy, STEP, random.standard_normal(PATHS), disasters)
        excess = excess * shocks.habit_factor + economy.habit_reversion * (gap - excess) * STEP
        loss += economy.loss_reversion * (economy.mean_loss - loss) * STEP
        loss -= economy.loss_sensitivity * shocks.surprise
    gaps = Pricer().gap(view, State(1 / (economy.least_risk_aversion + excess), loss))
    return gaps.mean(), gaps.std() / np.sqrt(PATHS)


def main() -> None:
    scenario = load("habit")
    print_table_costs(scenario)
    result, ours, _ = timed(partial(run, scenario, "summary"))
    mean, error = result.tables["summary"].frame.loc["gap_mean", ["model", "se"]]
    (plain_mean, plain_error), theirs, _ = timed(partial(plain, View.read(scenario.values)), 1)
    print(f"\nSummary           {100 * mean:.2f} ± {100 * error:.2f} bp in {ours:.2f} s of CPU")
    print(
        f"Plain simulation  {100 * plain_mean:.2f} ± {100 * plain_error:.2f} bp in {theirs:.2f} s"
    )
    print(f"At equal error, {theirs * plain_error**2 / (ours * error**2):.0f} times faster")
    years = 10 * scenario.values.integer("simulation.years")
    tracemalloc.start()
    _, cpu, _ = timed(partial(run, load("habit", {"simulation.years": years}), "summary"), 1)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    print(f"Ten times the years: {cpu:.2f} s of CPU, {peak:.0f} MB at the peak")


if __name__ == "__main__":
    main()

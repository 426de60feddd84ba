"""The business-cycle model: each table's cost, and the cross-section against plain numpy.

With --paper it also runs the paper's 1,000 economies of 3,000 firms, and gives the peak memory.
"""

import argparse
import tracemalloc
from functools import partial

import numpy as np
from edit_costs import print_table_costs, timed

from crisislab.core import load, run
from crisislab.core.engine.job import Job
from crisislab.core.models.cycles.claims import Levered
from crisislab.core.models.cycles.simulation.design import Design
from crisislab.core.models.cycles.simulation.market import Market
from crisislab.core.models.cycles.steps import dynamic_optimum

PAPER = {"simulation.economies": 1000, "simulation.firms": 3000}


def plain_leverage(firm: Levered, design: Design) -> float:
    """The first economy's mean leverage from the same draws, vectorised over firms.

    It interpolates only debt and equity, whereas the compiled simulation sums eleven quantities.
    """
    (issue, default, refinance), draws = firm.policy, design.run(0)
    nodes = np.geomspace(default.min(), refinance.max(), 2000)
    debt, equity = firm.debt(nodes).value.T.copy(), firm.equity(nodes).value.T.copy()
    state, leverage = int(draws.shared.random() < firm.economy.weights[1]), []
    earnings, coupon = np.ones(design.firms), np.full(design.firms, 1 / issue[state])
    own_vol = firm.economy.idiosyncratic_vol / np.sqrt(design.steps_per_year)
    for years, measured in ((design.burn_in, False), (design.years, True)):
        path = draws.path(firm.economy, state, years)
        growth = np.add.reduceat(path.growth, path.dates[:-1])
        for state, shift in zip(path.observed, growth, strict=True):
            earnings *= np.exp(shift + own_vol * draws.own.standard_normal(design.firms))
            failed = earnings <= default[state] * coupon
            issuing = failed | (earnings >= refinance[state] * coupon)
            earnings[failed] = 1
            coupon[issuing] = earnings[issuing] / issue[state]
            if measured:
                x = earnings / coupon
                owed, owned = (coupon @ np.interp(x, nodes, v[state]) for v in (debt, equity))
                leverage.append(owed / (owed + owned))
    return float(np.mean(leverage))


def compare_with_numpy() -> None:
    job = Job(load("cycles"))
    firm, design = job.once(dynamic_optimum), Design.of(job.values)
    market = Market(firm)
    markets, cpu, _ = timed(lambda: market.simulate(design.run(0)))
    slow, baseline, _ = timed(partial(plain_leverage, firm, design))
    gap = abs(markets.portfolios["actual"].leverage.mean() / slow - 1)
    print(f"\nOne economy: {1000 * cpu:.0f} ms of CPU; numpy {1000 * baseline:.0f} ms")
    print(f"{baseline / cpu:.1f} times faster; mean leverage agrees to {gap:.0e}")


def run_the_papers_size() -> None:
    scenario = load("cycles", overrides=PAPER)
    tracemalloc.start()
    result, cpu, wall = timed(partial(run, scenario, "cross_section"), 1)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    print(f"\nThe paper's size: {cpu:.0f} s of CPU, {wall:.0f} s elapsed; {peak:.0f} MB of arrays")
    print(result.tables["cross_section"].frame.round(3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paper", action="store_true", help="also run the paper's full size")
    paper = parser.parse_args().paper
    scenario = load("cycles")
    print_table_costs(scenario)
    _, cpu, wall = timed(partial(run, scenario))
    print(f"{'All headlines':<18}{1000 * cpu:>9.0f}{1000 * wall:>10.0f}")
    compare_with_numpy()
    if paper:
        run_the_papers_size()


if __name__ == "__main__":
    main()

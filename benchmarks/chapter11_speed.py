"""Time the Chapter 11 model's tables after an edit, and its first best against a scipy search.

Usage: python benchmarks/chapter11_speed.py
"""

import statistics
from functools import partial
from itertools import product

import numpy as np
from edit_costs import print_table_costs, timed
from scipy.optimize import minimize, minimize_scalar

from crisislab.core import load, run
from crisislab.core.models.chapter11.filing import MAX_DEPTH, Filing, Proceeding
from crisislab.core.models.chapter11.firms import Firms
from crisislab.core.models.chapter11.policy import Policy
from crisislab.core.numerics.arrays import Array

EDITS = (
    {"chapter11.grace_period": 2.25},
    {"chapter11.debt_service": 0.35},
    {"chapter11.distress_cost.recession": 0.05},
    {"chapter11.payout": "drift"},
    {"firm.corporate_tax": 0.2},
    {"preferences.risk_aversion": 9},
    {"earnings.idiosyncratic_vol": 0.25},
)


def baseline_filing(case: Proceeding, assets: float, depth: float) -> Filing:
    """The series for the values at filing, in numpy."""
    r, payout, sigma, tax, recovery, cost, service, grace = case
    if depth <= 0:
        return Filing(assets, 0.0, 0.0, recovery * assets, np.nan)
    b = (r - payout) / sigma - sigma / 2
    lam = np.sqrt(2 * r + b * b)
    n = np.arange(1, int(3 * depth / np.sqrt(grace)) + 6)
    k2, sign = (n * np.pi / depth) ** 2, (-1.0) ** n
    w = 2 / depth * k2 * np.exp(-(lam**2 + k2) * grace / 2)
    g = lam / np.tanh(lam * depth) - b + w @ (1 / (lam**2 + k2))
    touch = np.exp(-b * depth) * (lam / np.sinh(lam * depth) + w @ (sign / (lam**2 + k2)))
    h0, h1 = (
        touch * np.exp(-a * depth)
        + w @ ((1 - sign * np.exp(-(a + b) * depth)) / ((a + b) ** 2 + k2))
        for a in (0, sigma)
    )
    total = g + b + lam
    above, below = (b + lam) / (r * total), (g - h0) / (r * total)
    earnings = (sigma + b + lam + (1 - cost / payout) * (g - sigma - h1)) / total
    equity = assets * earnings - (1 - tax) * above - service * below
    debt = above + service * below + recovery * assets * h1 / total
    return Filing(assets, depth, equity, debt, np.nan)


def baseline_best_filing(case: Proceeding, assets: float) -> Filing:
    depths = np.linspace(0, MAX_DEPTH * np.sqrt(case.grace_period), 21)
    at = partial(baseline_filing, case, assets)
    best = int(np.argmax([at(depth).equity for depth in depths]))
    bounds = depths[max(best - 1, 0)], depths[min(best + 1, len(depths) - 1)]
    found = minimize_scalar(lambda depth: -at(depth).equity, bounds=bounds, method="bounded")
    return max(at(0.0), at(found.x), key=lambda filed: filed.equity)


def baseline_first_best(firms: Firms) -> Policy:
    """A 15×15 scan, then SLSQP from its best eight points. Values before filing are the model's."""
    plain, cases = firms.plain, firms.proceedings()

    def policy(shifts: Array) -> Policy:
        boundary = plain.boundary * np.exp(shifts)
        assets = plain.firm.multiple * boundary
        return Policy(plain.firm, boundary, tuple(map(baseline_best_filing, cases, assets)))

    def loss(shifts: Array) -> float:
        return -float(firms.at_plain_coupon(policy(shifts)).value.sum())

    def solvent(shifts: Array) -> Array:
        tried, gaps = policy(shifts), np.geomspace(1e-4, 2, 30)
        lines = (tried.equity(tried.boundary[i] * (1 + gaps)).value[:, i] for i in range(2))
        return np.concatenate([line / gaps for line in lines])

    scan = map(np.array, product(np.linspace(-0.4, 1, 15), repeat=2))
    starts = sorted((each for each in scan if solvent(each).min() >= 0), key=loss)[:8]
    options = {"bounds": [(-0.4, 1)] * 2, "constraints": {"type": "ineq", "fun": solvent}}
    ends = [minimize(loss, start, method="SLSQP", **options).x for start in starts]
    return policy(min((each for each in ends if solvent(each).min() > -1e-5), key=loss))


def main() -> None:
    scenario = load("chapter11")
    _, cpu, clock = timed(partial(run, scenario), 1)
    print(f"First run, loading or compiling kernels: {clock:.2f} s ({cpu:.2f} s of CPU)")

    _, cpus, clocks = zip(
        *(timed(partial(run, scenario.with_overrides(e)), 1) for e in EDITS), strict=True
    )
    print(
        f"Headline tables after an edit: median {statistics.median(clocks):.2f} s, worst "
        f"{max(clocks):.2f} s ({statistics.median(cpus):.2f} and {max(cpus):.2f} s of CPU); "
        "the target is 1 s"
    )

    firms = Firms(scenario.values)
    best, cpu, _ = timed(lambda: firms.first_best, 1)
    baseline, baseline_cpu, _ = timed(partial(baseline_first_best, firms), 1)
    gains = [
        (firms.at_plain_coupon(each).value / firms.plain.optimum.value - 1)[0]
        for each in (best, baseline)
    ]
    print(
        f"First best: {cpu:.2f} s of CPU against {baseline_cpu:.2f} s in plain scipy, "
        f"{baseline_cpu / cpu:.0f} times faster; "
        f"gains in recession {gains[0]:.3%} and {gains[1]:.3%}"
    )

    print_table_costs(scenario, repeats=1)


if __name__ == "__main__":
    main()

"""Time the learning model's tables, and its solver against scipy's boundary-value solver.

Both solve the differential equation for the wealth-consumption ratio H, equation (3.10) of the
paper. scipy needs it solved for H″, which is singular at beliefs of 0 and 1, so its interval stops
just short of them and its boundary conditions drop the diffusion term.
"""

from functools import partial

import numpy as np
from edit_costs import print_table_costs, timed
from scipy.integrate import solve_bvp

from crisislab.core import load
from crisislab.core.models.learning.economy import Economy, expected
from crisislab.core.models.learning.pricing import solve_kernel
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.threads import serial_blas

MARGIN = 1e-3
BELIEFS = np.linspace(0.1, 0.9, 9)


def by_collocation(economy: Economy) -> Array:
    kernel = solve_kernel(economy)
    return kernel.grid.at(BELIEFS) @ kernel.wealth


def by_solve_bvp(economy: Economy) -> Array:
    gamma, sigma, e = economy.risk_aversion, economy.volatility, 1 - 1 / economy.eis

    def first_order(belief: Array, log: Array, slope: Array) -> Array:
        drift = (
            economy.belief_drift(belief) + (1 - gamma) * sigma * economy.belief_loadings(belief)[0]
        )
        growth = e * (expected(economy.growth, belief) - gamma * sigma**2 / 2)
        return growth - economy.time_preference + np.exp(-log) + drift * slope

    def derivatives(belief: Array, y: Array) -> Array:
        variance = np.sum(economy.belief_loadings(belief) ** 2, axis=0)
        return np.array(
            [y[1], -2 * first_order(belief, *y) / variance - (1 - gamma) / e * y[1] ** 2]
        )

    mesh = np.linspace(MARGIN, 1 - MARGIN, 50)
    start = np.outer([-np.log(economy.time_preference), 0], np.ones_like(mesh))
    found = solve_bvp(
        derivatives,
        lambda a, b: first_order(mesh[[0, -1]], *np.transpose([a, b])),
        mesh,
        start,
        tol=1e-4,
    )
    if not found.success:
        raise RuntimeError(found.message)
    return np.exp(found.sol(BELIEFS)[0])


def main() -> None:
    scenario = load("learning")
    print_table_costs(scenario)
    economy = Economy.read(scenario.values)
    with serial_blas():
        (fast, cpu, _), (slow, baseline, _) = (
            timed(partial(f, economy), 9) for f in (by_collocation, by_solve_bvp)
        )
    print(f"\nWealth ratio: {1000 * cpu:.1f} ms of CPU; solve_bvp {1000 * baseline:.1f} ms")
    print(f"{baseline / cpu:.1f} times faster; they agree to {np.abs(slow / fast - 1).max():.0e}")


if __name__ == "__main__":
    main()

"""The stochastic-variance model: each table's cost, and a default curve against QuantLib.

We give a whole curve, 40 quarters. QuantLib's Heston barrier engine gives the 10-year point, on
ever finer grids, until it is as accurate as we are or takes too long. Errors are against our own
solver on a grid four times finer each way; the tests tie that solver to QuantLib's limit.
"""

import math
from functools import partial

import QuantLib as ql  # noqa: N813
from edit_costs import print_table_costs, timed

from crisislab.core import load
from crisislab.core.models.stochvol.credit import quarters
from crisislab.core.models.stochvol.dynamics import Dynamics
from crisislab.core.models.stochvol.firm import firm_from
from crisislab.core.models.stochvol.grid import STANDARD
from crisislab.core.models.stochvol.passage import first_passage
from crisislab.core.numerics.threads import serial_blas

YEARS = 10
MOST_SECONDS = 3.0
"""QuantLib's grid is refined no further once one price takes this many CPU seconds."""


def quantlib_probability(
    law: Dynamics, distance: float, variance: float, years: int, grid: tuple[int, int, int]
) -> float:
    """The undiscounted rebate of a worthless down-and-out option. `grid` is (time, z, V)."""
    today, count = ql.Date(1, 1, 2001), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    rate, payout = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, r, count)) for r in (0, -law.drift)
    )
    terms = law.mean_reversion, law.long_run_variance, law.vol_of_variance, law.correlation
    spot = ql.QuoteHandle(ql.SimpleQuote(math.exp(distance)))
    model = ql.HestonModel(ql.HestonProcess(rate, payout, spot, variance, *terms))
    worthless = ql.PlainVanillaPayoff(ql.Option.Put, 0.5)  # Its strike lies below the barrier.
    expiry = ql.EuropeanExercise(today + 365 * years)
    option = ql.BarrierOption(ql.Barrier.DownOut, 1.0, 1.0, worthless, expiry)
    option.setPricingEngine(ql.FdHestonBarrierEngine(model, *grid))
    return option.NPV()


def compare_with_quantlib(name: str, law: Dynamics, distance: float, variance: float) -> None:
    ours = partial(first_passage, law, distance, variance, quarters(YEARS))
    exact = ours(STANDARD.doubled().doubled())[-1]
    curve, our_time, _ = timed(ours, 9)
    our_error = abs(curve[-1] / exact - 1)
    print(f"\n{name}: 10-year probability {exact:.6f}")
    print(f"{'Solver':<28}{'Error':>9}{'CPU, ms':>10}{'Over ours':>11}")
    print(f"{'ours, 40 maturities':<28}{our_error:>9.1e}{1000 * our_time:>10.1f}")
    grid = (25, 25, 12)
    while True:
        theirs = partial(quantlib_probability, law, distance, variance, YEARS, grid)
        probability, time, _ = timed(theirs, 1)
        error, label = abs(probability / exact - 1), "QuantLib, {} × {} × {}".format(*grid)
        print(f"{label:<28}{error:>9.1e}{1000 * time:>10.1f}{time / our_time:>11.1f}")
        if error <= our_error or time > MOST_SECONDS:
            break
        grid = (2 * grid[0], 2 * grid[1], 2 * grid[2])
    bound = "" if error <= our_error else "more than "
    print(f"At the same accuracy we are {bound}{time / our_time:.0f} times faster (target: 10).")


def main() -> None:
    scenario = load("stochvol")
    print("Targets: 1 s for the first table, and 4 s for a calibration of six ratings.")
    print_table_costs(scenario)
    firm = firm_from(scenario.values)
    with serial_blas():
        compare_with_quantlib(
            "The Baa firm under Q", firm.risk_neutral, firm.distance, firm.variance
        )
        compare_with_quantlib(
            "The BBB estimates of Table 2.9", Dynamics(0.019, 0.9, 0.052, 0.31, -0.61), 1.12, 0.052
        )


if __name__ == "__main__":
    main()

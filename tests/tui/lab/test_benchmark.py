"""The real model, under the threading layer that aborts if two threads run parallel kernels."""

import asyncio
import os
import subprocess
import sys

from lab_driver import LARGE, lab

from crisislab.core import load, run


def leverage(risk_aversion):
    scenario = load("benchmark", {"preferences.risk_aversion": risk_aversion})
    return f"{run(scenario, 'moments').tables['moments'].cell('leverage_mean', 'model'):.2f}"


async def drive():
    async with lab(size=LARGE) as user:
        await user.sees("Benchmark", "Risk aversion γ ‹9.1274›", "Paper", leverage(9.1274))
        await user.press(*["left"] * 5)
        # This thread computes while the lab's does.
        await user.sees("‹8.6274›", leverage(8.6274), "Δ", "solved")
        assert not user.shows("Paper")
        await user.press("f")
        await user.sees("Baseline", "No crises", "solved")


def test_the_benchmark_follows_risk_aversion_under_the_workqueue_layer():
    env = {"NUMBA_THREADING_LAYER": "workqueue", "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, __file__],
        env=os.environ | env,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr


if __name__ == "__main__":
    asyncio.run(drive())


async def test_a_firms_state_is_chosen_by_nudging_and_cells_tell_their_errors():
    async with lab("benchmark", size=LARGE) as user:
        await user.press("2", "tab")
        await user.sees("1-year, bp", "solved")
        assert not user.shows("±")
        await user.picks("slash", "Find a parameter", "simulation.seed")
        await user.press("right")
        await user.sees("Method is now panel, as Seed is set")
        await user.sees("simulated", "~ marks noise", "solved")
        await user.press("tab")
        await user.sees("1-year, bp Δ", "Level ± 0.")
        await user.press("escape", "r")
        await user.sees("Method is distribution again")
        await user.sees_no("simulated")
        await user.picks("t", "Go to a table", "Firm credit")
        await user.picks("slash", "Find a parameter", "quote.state")
        await user.press("left")
        await user.sees("‹crisis›", "30.0% in the crisis state")

"""What farming a sweep out gains and costs, and a sweep of the largest size.

Usage: python benchmarks/sweep_speed.py [POINTS]
"""

import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from crisislab.core import load
from crisislab.core.export import render
from crisislab.core.farm import open_farm
from crisislab.core.numerics.memo import forget
from crisislab.core.numerics.threads import thread_count
from crisislab.core.sweep import MOST_POINTS, sweep

T = TypeVar("T")

EMPTY_RUNS = 2000


def timed(function: Callable[..., T], *arguments: Any, **options: Any) -> tuple[float, T]:
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


def farmed_against_serial(points: int) -> None:
    arguments = load("benchmark"), [f"preferences.risk_aversion=6:10:{points}"], ["moments"]
    sweep(arguments[0], ["preferences.eis=1.4:1.6:2"], farm=open_farm(1))  # Compiles.
    forget()
    serial, here = timed(sweep, *arguments, farm=open_farm(1))
    with open_farm(max(2, thread_count())) as farm:
        cold, there = timed(sweep, *arguments, farm=farm)
        warm, _ = timed(
            sweep, arguments[0], [f"preferences.eis=1.2:2:{points}"], ["moments"], farm=farm
        )
        empty, _ = timed(farm.map, abs, range(EMPTY_RUNS))
    same = np.array_equal(here.tables["sweep"].values, there.tables["sweep"].values, equal_nan=True)
    print(f"{points} points of the benchmark's moments, on {thread_count()} cores")
    print(f"  in this process, with threads   {serial:6.2f} s")
    print(f"  in processes, started afresh    {cold:6.2f} s  {serial / cold:.2f}x; same: {same}")
    print(f"  in processes already running    {warm:6.2f} s  {serial / warm:.2f}x")
    print(f"  the farm's own cost a run       {1e3 * empty / EMPTY_RUNS:6.2f} ms")


def largest_sweep() -> None:
    side = round(MOST_POINTS**0.5)
    axes = [
        f"consumption.disaster_size=-0.3:-0.1:{side}",
        f"consumption.disaster_rate=0.01:0.03:{side}",
    ]
    seconds, result = timed(sweep, load("habit"), axes, ["calibration"])
    numbers = sum(table.values.size for table in result.tables.values())
    print(f"{MOST_POINTS:,} points of a closed form, {numbers:,} numbers: {seconds:.1f} s")
    for name in ("csv", "json", "xlsx"):
        seconds, content = timed(render, result, name)
        print(f"  as {name:5} {seconds:5.2f} s, {len(content) / 2**20:.1f} MB")
    tracemalloc.start()
    render(result, "json")
    print(f"  peak memory of the JSON export: {tracemalloc.get_traced_memory()[1] / 2**20:.0f} MB")


if __name__ == "__main__":
    farmed_against_serial(int(sys.argv[1]) if sys.argv[1:] else 100)
    largest_sweep()

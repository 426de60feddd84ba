"""Reading a daily panel the size of CRSP's, against pandas loading the same file.

Usage: data_speed.py [ROWS ...]. Each figure is the best of three, each in a process of its own.
Memory is the rise in that process's peak.
"""

import resource
import sys
import tempfile
import time
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from crisislab.core.estimation.panel_data import read_panel
from crisislab.core.spec.registry import find_model

DAYS = 2500
READERS = ("crisislab", "pandas", "pandas, one core")
"""Given a path, recent versions of pandas parse on every core; given a stream, on one."""


def write(path: Path, rows: int) -> None:
    """Raw daily returns with CRSP's letter codes, a riskless rate, and an unused column."""
    random, firms = np.random.default_rng(0), rows // DAYS
    days = pd.bdate_range("2005-01-03", periods=DAYS).strftime("%Y-%m-%d")
    for first in range(0, firms, 100):
        count = DAYS * len(numbers := 10_000 + np.arange(first, min(first + 100, firms)))
        returns = random.normal(0.0004, 0.02, count).round(6).astype(object)
        returns[::997] = "C"
        frame = {
            "PERMNO": numbers.repeat(DAYS),
            "date": np.tile(days, len(numbers)),
            "PRC": random.uniform(5, 90, count).round(2),
            "RET": returns,
            "RF": 0.00012,
            "leverage": random.uniform(0.1, 0.6, count).round(4),
            "cds (bp)": random.uniform(20, 300, count).round(1),
        }
        pd.DataFrame(frame).to_csv(path, mode="a", header=not first, index=False)


def peak() -> float:
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def measure(path: Path, reader: str) -> tuple[float, float]:
    fit = find_model("crisis").panel_fit
    assert fit
    before, start = peak(), time.perf_counter()
    if reader == "crisislab":
        read_panel(path, fit.variables)
    else:
        with path.open("rb") as stream:
            pd.read_csv(path if reader == "pandas" else stream, na_values=["C"])
    return time.perf_counter() - start, peak() - before


def main(sizes: list[int]) -> None:
    with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for rows in sizes:
            with tempfile.TemporaryDirectory() as folder:
                pool.apply(write, (path := Path(folder, "daily.csv"), rows))
                print(f"{rows:,} rows, {path.stat().st_size / 2**20:.0f} MB")
                runs = {r: min(pool.apply(measure, (path, r)) for _ in range(3)) for r in READERS}
                for reader, run in runs.items():
                    ratios = np.divide(runs["crisislab"], run).round(2)
                    print(f"  {reader:<18}{run[0]:5.2f} s {run[1]:4.0f} MB  ours over it: {ratios}")


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]] or [500_000, 5_000_000])

"""Time and peak memory at the usual and ten times the usual size, and past each limit.

Each figure comes from a process of its own, which first does the same work at the smallest size,
so that imports and compiled code are loaded. Memory is that process's peak.
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crisislab.core import InputError, load, run
from crisislab.core.farm import open_farm
from crisislab.core.sweep import sweep
from crisislab.core.tabular import DATE, Wanted, read_sheet

HEAD = 'extends = "benchmark"\n'
Work = Callable[[], object]


def file_size(kilobytes: int, folder: Path) -> Work:
    (folder / "a.toml").write_text(HEAD + f"# {'x' * 61}\n" * 16 * kilobytes)
    return lambda: load(folder / "a.toml")


def depth(files: int, folder: Path) -> Work:
    for number in range(files):
        (folder / f"{number}.toml").write_text(f'extends = "{number - 1}"' if number else HEAD)
    return lambda: load(folder / f"{files - 1}.toml")


def counterfactuals(count: int, folder: Path) -> Work:
    table = '[[counterfactual]]\nname = "{0}"\nset = {{ "firm.bankruptcy_cost" = 0.2{0} }}\n'
    own = "".join(map(table.format, range(max(0, count - 5))))  # The benchmark has five.
    (path := folder / "a.toml").write_text(HEAD + own)
    return lambda: run(load(path), ["counterfactuals"])


def states(count: int, _folder: Path) -> Work:
    chain = {
        "states": [f"s{number}" for number in range(count)],
        "drift": np.linspace(0.03, -0.01, count),
        "volatility": np.linspace(0.01, 0.02, count),
        "transition": 0.97 * np.eye(count) + 0.03 / count,
    }
    overrides = {"consumption": chain, "simulation.sample": "population"}
    return lambda: run(load("benchmark", overrides), ["moments"])


def sample(scenario: str, key: str, table: str) -> Callable[[int, Path], Work]:
    return lambda size, _folder: lambda: run(load(scenario, {key: size}), [table])


def cycles_firms(count: int, _folder: Path) -> Work:
    """Time is proportional to the number of economies, of which the paper has 50."""
    overrides = {"simulation": {"economies": 2, "firms": count}}
    return lambda: run(load("cycles", overrides), ["cross_section"])


def points(count: int, _folder: Path) -> Work:
    def work() -> object:
        with open_farm(jobs=1) as farm:
            axis = f"preferences.risk_aversion=6:10:{count}"
            return sweep(load("benchmark"), [axis], ["policies"], farm=farm)

    return work


def data_rows(count: int, folder: Path) -> Work:
    path = folder / "panel.csv"
    with path.open("w") as file:
        file.write("firm,date,leverage,cds\n")
        rows = range(min(count, 10**6))
        file.writelines(
            f"{n // 200},{2000 + n % 200 // 12}-{n % 12 + 1:02},0.3,{n}\n" for n in rows
        )
        if count > len(rows):
            file.truncate(count * 200)

    def work() -> object:
        sheet = read_sheet(path, [DATE, Wanted("firm"), Wanted("leverage"), Wanted("cds")])
        return sheet.dates(), sheet.numbers("leverage"), sheet.numbers("cds")

    return work


class Case(NamedTuple):
    prepare: Callable[[int, Path], Work]
    least: int
    usual: int
    large: int
    """Ten times the usual, or the limit where that is lower."""
    refused: int


CASES = {
    "Scenario file, kB": Case(file_size, 1, 3, 30, 1025),
    "Chain of extends, files": Case(depth, 1, 2, 20, 40),
    "Counterfactuals": Case(counterfactuals, 5, 5, 50, 56),
    "Crisis: states": Case(states, 2, 3, 12, 13),
    "Crisis: years of 100 firms": Case(
        sample("benchmark", "simulation.years", "moments"), 100, 10_000, 100_000, 10**6 + 1
    ),
    "Crisis: firms for 10,000 years": Case(
        sample("benchmark", "simulation.firms", "moments"), 2, 100, 1000, 10**5 + 1
    ),
    "Cycles: firms in 2 economies": Case(cycles_firms, 10, 3000, 30_000, 10**5 + 1),
    "Habit: years": Case(
        sample("habit", "simulation.years", "summary"), 10_000, 200_000, 2_000_000, 5_000_000
    ),
    "Sweep: points": Case(points, 2, 11, 110, 10_001),
    "Data file: rows": Case(data_rows, 100, 20_000, 200_000, 6_000_000),
}


def measure(name: str, size: int) -> str:
    case = CASES[name]
    with tempfile.TemporaryDirectory() as folder:
        case.prepare(case.least, Path(folder))()
        work, start = case.prepare(size, Path(folder)), time.perf_counter()
        work()
        seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return f"{size:>9,} {seconds:7.3f} s {megabytes:4.0f} MB"


def refusal(name: str) -> str:
    case = CASES[name]
    with tempfile.TemporaryDirectory() as folder:
        work, start = case.prepare(case.refused, Path(folder)), time.perf_counter()
        try:
            work()
        except InputError:
            return f"{1000 * (time.perf_counter() - start):5.1f} ms"
    return "NOT REFUSED"


def main() -> None:
    print(f"{'':<31}{'Usual':>27}{'Ten times, or the limit':>29}{'Refusal':>10}")
    with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name, case in CASES.items():
            usual, large = (pool.apply(measure, (name, size)) for size in (case.usual, case.large))
            print(f"{name:<31}{usual}  {large}  {pool.apply(refusal, (name,))}", flush=True)


if __name__ == "__main__":
    main()

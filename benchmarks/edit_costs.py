"""What one edit of a scenario costs, table by table, for the models' speed scripts."""

import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from crisislab.core import Scenario, run
from crisislab.core.numerics.memo import forget

T = TypeVar("T")


def timed(work: Callable[[], T], repeats: int = 3) -> tuple[T, float, float]:
    """The result, and the least CPU and wall seconds that it took with nothing remembered."""
    cpu, wall = [], []
    for _ in range(repeats):
        forget()
        started = time.process_time(), time.perf_counter()
        result = work()
        cpu.append(time.process_time() - started[0])
        wall.append(time.perf_counter() - started[1])
    return result, min(cpu), min(wall)


def print_table_costs(scenario: Scenario, repeats: int = 3) -> None:
    """Each table from scratch, once the program is loaded and compiled. The first has 1 s."""
    print(f"{'Table':<18}{'CPU, ms':>9}{'Wall, ms':>10}")
    for output in scenario.declaration.outputs:
        if not output.needs:
            _, cpu, wall = timed(partial(run, scenario, output.name), repeats)
            print(f"{output.name:<18}{1000 * cpu:>9.0f}{1000 * wall:>10.0f}")

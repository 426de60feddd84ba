"""Solving the scenarios that published figures belong to."""

from collections.abc import Sequence
from typing import TypeAlias

from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.engine.published import Figures
from crisislab.core.errors import NoSolutionError
from crisislab.core.results.tables import Table

Outcomes: TypeAlias = list[tuple[Figures, Table | str]]
"""Each block of figures with our table, or with the reason why there is none."""


def solve_cases(blocks: Sequence[Figures], monitor: Monitor) -> Outcomes:
    """One case is held in memory at a time."""
    found: dict[int, Table | str] = {}
    for case in dict.fromkeys(block.case for block in blocks):

        def progress(_fraction: float, step: str, name: str = case.name) -> None:
            monitor.progress(len(found) / len(blocks), f"{name}: {step}")

        job = Job(case, Monitor(progress, cancelled=monitor.cancelled))
        for index, block in enumerate(blocks):
            if block.case == case:
                try:
                    found[index] = job.table(block.table)
                except NoSolutionError as error:
                    found[index] = f"We find no solution for {case.name}. {error}"
    return [(block, found[index]) for index, block in enumerate(blocks)]

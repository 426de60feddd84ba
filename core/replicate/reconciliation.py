"""From a paper's equations to its printed tables, one cause at a time."""

import numpy as np

from crisislab.core.engine.monitor import Monitor
from crisislab.core.engine.published import Cause, causes, headline_cells
from crisislab.core.results.tables import Column, Row, Table

from .cases import Outcomes, solve_cases
from .pairs import Pair, pairs_of
from .tables import COUNTS, counts

VERDICTS = COUNTS[1:4]
"""The counts that a cause can change."""


def reconciliation_table(model: str, outcomes: Outcomes, monitor: Monitor) -> Table:
    """The headline figures and the verdicts, as each cause is added to those before it."""
    known, steps = causes(model), [_pairs(outcomes)]
    for cause in known:
        outcomes = _with(cause, outcomes, monitor)
        steps.append(_pairs(outcomes))
    headlines = headline_cells(model)
    names = [f"{pair.block.table}.{pair.row}" for pair in steps[0]]
    chosen = [names.index(cell) for cell in headlines]
    columns = [
        Column(steps[0][index].row, label, steps[0][index].unit)
        for index, label in zip(chosen, headlines.values(), strict=True)
    ]
    values = [[*(step[index].ours for index in chosen), *counts(step)[1:4]] for step in steps]
    printed = [*(steps[0][index].paper for index in chosen), *[np.nan] * len(VERDICTS)]
    rows = (
        Row("equations", "The equations"),
        *(Row(cause.key, f"+ {cause.label}") for cause in known),
        Row("paper", "The paper"),
    )
    opening = (
        "Each row adds one cause to those above it. The last three columns count the "
        f"{counts(steps[0])[0]} published figures that are compared."
    )
    return Table(
        f"{model}: from the equations to the printed tables",
        rows,
        (*columns, *VERDICTS),
        np.array([*values, printed]),
        notes=(opening, *(f"{cause.label}: {cause.evidence}" for cause in known)),
        name=f"{model}-reconciliation",
    )


def _with(cause: Cause, outcomes: Outcomes, monitor: Monitor) -> Outcomes:
    """The outcomes once the cause is added. Tables that it leaves alone are not computed again."""
    blocks = [block.with_overrides(cause.set) for block, _ in outcomes]
    moved = [i for i, block in enumerate(blocks) if not cause.tables or block.table in cause.tables]
    solved = dict(zip(moved, solve_cases([blocks[i] for i in moved], monitor), strict=True))
    return [solved.get(i, (blocks[i], outcome)) for i, (_, outcome) in enumerate(outcomes)]


def _pairs(outcomes: Outcomes) -> list[Pair]:
    return [
        pair
        for block, outcome in outcomes
        for pair in pairs_of(block, outcome if isinstance(outcome, Table) else None)
    ]

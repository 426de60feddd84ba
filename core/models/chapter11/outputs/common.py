"""What the outputs share: the firms of a job and their columns."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.results.tables import Column

from ..firms import Firms
from ..solvency import solvency

SHORT_STATES = ("rec.", "boom")
BLANK_PAIR = np.full(2, np.nan)
NOTICEABLE = 1e-4
"""A lack of solvency that is more than the error of the search."""

WITH = Column("chapter11", "Ch. 11", help="The firm whose shareholders choose when to file.")
WITHOUT = Column("plain", "Plain", help="The firm without Chapter 11, liquidated at default.")
FIRMS_NOTE = (
    "The plain firm has no Chapter 11. In the Ch. 11 firm shareholders choose when to file; in the "
    "first best, filing maximises firm value."
)


def firms_of(job: Job) -> Firms:
    """The scenario's firms. Refuses an economy that has no plain firm to compare them with."""
    firms = Firms(job.values)
    firms.compared(firms.plain)
    return firms


def by_state(*columns: Column) -> tuple[Column, ...]:
    """Each column twice: in recession, then in boom."""
    return tuple(
        Column(f"{column.key}_{state}", f"{column.label} {short}", column.unit, column.help)
        for column in columns
        for state, short in zip(STATES, SHORT_STATES, strict=True)
    )


def negative_equity(firms: Firms) -> tuple[str, ...]:
    """A warning, if the voluntary firm has a solution that breaks limited liability."""
    try:
        if solvency(firms.voluntary).min() > -NOTICEABLE:
            return ()
    except NoSolutionError:
        return ()
    return (
        "The filing boundaries that maximise equity at issue let it fall below zero near one of "
        "them. The first best may not do that, so voluntary filing can come out ahead of it.",
    )

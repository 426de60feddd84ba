"""The firms of a job, and the columns and notes that several tables share."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.results.tables import Column

from ..firms import Firms
from ..solvency import solvency

SHORT_STATES = ("rec.", "boom")
BLANK_PAIR = np.full(2, np.nan)
INSOLVENCY_WARNING = 1e-4
"""A solvency measure below minus this is too large to be an error of the search."""

WITH = Column("chapter11", "Ch. 11", help="The firm whose shareholders choose when to file.")
WITHOUT = Column("plain", "Plain", help="The firm without Chapter 11, liquidated at default.")
FIRMS_NOTE = (
    "The plain firm has no Chapter 11. In the Ch. 11 firm, shareholders choose when to file. The "
    "first-best firm files when that maximises firm value."
)


def firms_of(job: Job) -> Firms:
    """The scenario's firms. Refuses an economy that has no plain firm to compare them with."""
    firms = Firms(job.values)
    firms.at_plain_coupon(firms.plain)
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
        if solvency(firms.voluntary).min() > -INSOLVENCY_WARNING:
            return ()
    except NoSolutionError:
        return ()
    return (
        "The filing boundaries that maximise equity at issue let it fall below zero near one of "
        "them. The first best must keep equity non-negative, so voluntary filing can give a higher "
        "firm value.",
    )

"""The parameters of the stochastic-variance model, and the rules that tie them together."""

from collections.abc import Iterator

from crisislab.core.errors import Problem
from crisislab.core.spec.parameters import Values

from .economy import DEBT, FIRM, VARIANCE
from .settings import DATA, MATURITIES, SIMULATION, STATICS
from .targets import CALIBRATION, RATINGS

MOST_ENTRIES = 30
"""Ratings, maturities and lists of comparative statics are limited, as each entry needs solves."""
LARGEST_BOUNDARY_SHARE = 0.999
"""A firm whose boundary is a larger share of its assets than this is effectively in default."""

PARAMETERS = (*VARIANCE, *FIRM, *DEBT, *CALIBRATION, MATURITIES, *STATICS, *DATA, *SIMULATION)


def check(values: Values) -> Iterator[Problem]:
    """The faults that involve more than one key."""
    for key in (RATINGS, "view.maturities", *(p.key for p in STATICS)):
        if not 0 < len(values.numbers(key)) <= MOST_ENTRIES:
            yield Problem(f"The list must have from 1 to {MOST_ENTRIES} entries.", key)
    maturities = values.integers("view.maturities")
    if sorted(set(maturities)) != list(maturities):
        yield Problem("The maturities must rise.", "view.maturities", "Give each once, in order.")
    ratings = values.texts(RATINGS)
    yield from _check_solvent(values, "The firm", "firm.leverage", values.number("firm.leverage"))
    for name, leverage in zip(ratings, values.numbers("targets.leverage"), strict=True):
        yield from _check_solvent(values, name, "targets.leverage", leverage)
    for name, spread in zip(ratings, values.numbers("targets.spread"), strict=True):
        if 0 < spread <= values.number("calibration.liquidity"):
            message = f"The liquidity premium leaves nothing of the spread of {name}."
            yield Problem(message, "calibration.liquidity", f"Keep it below {spread:g}.")


def _check_solvent(values: Values, who: str, key: str, leverage: float) -> Iterator[Problem]:
    share = leverage * values.number("debt.boundary")
    if share > LARGEST_BOUNDARY_SHARE:
        message = f"{who} starts in default: leverage times debt.boundary is {share:.4g}."
        yield Problem(message, key, f"Keep that at most {LARGEST_BOUNDARY_SHARE}.")

"""The simulated panel as rows of firm-months, for users' own regressions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from crisislab.core.engine.job import Job

from .. import pipeline
from ..economy import MONTHS
from ..pricing.credit import MEASURES
from ..sample.firm_months import records
from ..sample.firm_motion import COVERAGE, DEFAULTS, EVENT, ISSUES, RETURN

FIRST_YEAR = 2001
"""Dates are labels only. Starting here keeps short panels within what spreadsheets read."""
DECIMALS = 6


def panel(job: Job) -> Iterator[pd.DataFrame]:
    """A defaulting firm's last row has only its return, and its replacement's first row has all
    but a return."""
    design, prices = job.once(pipeline.design), job.once(pipeline.prices)
    variables = {
        "leverage": prices.leverage,
        "cds": prices.cds,
        "iv": prices.iv,
        "skew": prices.skew,
        "market_leverage": prices.market_leverage,
        **{
            f"pd_{m}": prices.default_probability(name)
            for m, name in zip("pq", MEASURES, strict=True)
        },
    }
    names = np.array(design.claims.firm.states, dtype=object)
    numbers = np.arange(1, design.firms + 1)[None]
    for part in records(design, lambda done: job.report(done, "Writing the panel")):
        months = range(
            part.months.start - design.history.burn_in, part.months.stop - design.history.burn_in
        )
        dates = np.array(
            [f"{FIRST_YEAR + m // MONTHS}-{m % MONTHS + 1:02}" for m in months], object
        )
        defaults = part.trace[..., EVENT] == DEFAULTS
        numbers = numbers[-1] + design.firms * defaults.cumsum(axis=0)
        frame = pd.DataFrame(
            {
                "firm": numbers.ravel(),
                "date": dates.repeat(design.firms),
                "state": names[part.states].repeat(design.firms),
                "return": 100 * part.trace[..., RETURN].ravel(),
                **{name: 100 * part.look_up(values).ravel() for name, values in variables.items()},
                "coverage": np.exp(part.trace[..., COVERAGE]).ravel(),
                "issued": (part.trace[..., EVENT] == ISSUES).ravel().astype(int),
                "defaulted": 0,
            }
        )
        last_rows = frame.loc[defaults.ravel(), ["firm", "date", "state", "return", "issued"]]
        last_rows = last_rows.assign(firm=last_rows["firm"] - design.firms, defaulted=1)
        frame.loc[last_rows.index, "return"] = np.nan
        both = pd.concat((last_rows, frame))[frame.columns]
        both = both.rename(columns={name: f"{name} (%)" for name in ("return", *variables)})
        yield both.sort_index(kind="stable").reset_index(drop=True).round(DECIMALS)

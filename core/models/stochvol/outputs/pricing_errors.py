"""How far each model's prices lie from the panel: panels B and C of Tables 2.9 and 2.10."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

from ..gmm.panel import History
from .gmm import constant_fits, stochastic_fits, two_pass_warnings
from .panel import groups, user_panel

COLUMNS = (
    Column("cds_mean", "CDS mean", PERCENT_AS_BP, "Mean error in spreads, model minus data."),
    Column("cds_absolute", "CDS abs", PERCENT_AS_BP, "The mean absolute error."),
    Column("cds_relative", "CDS rel", PERCENT, "The mean error as a share of the quote."),
    Column("cds_absolute_relative", "CDS abs rel", PERCENT, "The mean absolute percentage error."),
    Column(
        "vol_mean", "Vol mean", PERCENT, "Mean error in equity volatility, in percentage points."
    ),
    Column("vol_absolute", "Vol abs", PERCENT, "The mean absolute error."),
    Column("vol_relative", "Vol rel", PERCENT, "The mean error as a share of the data."),
    Column("vol_absolute_relative", "Vol abs rel", PERCENT, "The mean absolute percentage error."),
)
SOURCES = {"observed": "Observed", "stochastic": "Stochastic variance", "black_cox": "Black-Cox"}
NOTE = (
    "The stochastic model takes each month's variance from the volatility of equity, so its small "
    "error there is no evidence for it."
)


def errors(job: Job) -> Table:
    panel = job.once(user_panel)
    models = job.once(stochastic_fits), job.once(constant_fits)
    firms = {firm.name: firm for firm in panel.firms}
    stochastic, constant = (fits.results for fits in models)
    steps = {
        ("", ""): {name: fit.gmm for name, fit in stochastic.items()},
        ("first_step_", ", first step"): {name: fit.first_step for name, fit in stochastic.items()},
        ("black_cox_", ", Black-Cox"): {name: fit.gmm for name, fit in constant.items()},
    }
    measures = {
        kind: {name: _measures(firms[name], step.prices) for name, step in each.items()}
        for kind, each in steps.items()
    }
    rows, values = [], []
    for group, (prefix, suffix) in product(groups(panel), measures):
        rows.append(replace(group.row, key=prefix + group.row.key, label=group.row.label + suffix))
        values.append(group.mean(measures[prefix, suffix], len(COLUMNS)))
    refused = dict.fromkeys(warning for fits in models for warning in fits.warnings)
    return Table(
        "Pricing errors",
        tuple(rows),
        COLUMNS,
        np.array(values),
        tuple(_charts(pd.concat(fitted_panel(job)))),
        row_title="Firm",
        notes=(NOTE, *panel.reading.notes),
        warnings=(*panel.reading.warnings, *two_pass_warnings(job), *refused),
    )


def _measures(firm: History, prices: Array) -> list[float]:
    measures = []
    for part in (slice(-1), slice(-1, None)):  # The spreads, then equity volatility.
        data = firm.observed[:, part]
        miss = prices[:, part] - data
        shares = 100 * miss[data > 0] / data[data > 0] if data.any() else np.array([np.nan])
        measures += [100 * miss.mean(), 100 * np.abs(miss).mean()]
        measures += [shares.mean(), np.abs(shares).mean()]
    return measures


def fitted_panel(job: Job) -> Iterator[pd.DataFrame]:
    """Spreads in basis points and volatility in percent; blank for a model with no solution."""
    models = job.once(stochastic_fits).results, job.once(constant_fits).results
    for firm in job.once(user_panel).firms:
        observed = firm.observed
        prices = [
            fits[firm.name].gmm.prices if firm.name in fits else np.nan * observed
            for fits in models
        ]
        scales = {**{f"cds_{n}y": 1e4 for n in firm.maturities}, "equity_volatility": 100}
        columns = {
            f"{name}_{source}": scale * figures[:, index]
            for index, (name, scale) in enumerate(scales.items())
            for source, figures in zip(SOURCES, (observed, *prices), strict=True)
        }
        yield pd.DataFrame({"firm": firm.name, "date": firm.dates.astype(str), **columns})


def _charts(fitted: pd.DataFrame) -> Iterator[Chart]:
    """Figures 2.4 and 2.5: means over the firms that both models fit."""
    fitted = fitted.dropna().drop(columns="firm")
    months = fitted.pop("date").to_numpy().astype("datetime64[M]").astype(int)
    means = fitted.groupby(1970 + months / 12).mean()
    years = 5 if "cds_5y_observed" in means else 7
    for name, title, unit in (
        (f"cds_{years}y", f"{years}-year CDS spread", "bp"),
        ("equity_volatility", "Equity volatility", "Annual, %"),
    ):
        lines = (
            series(label, means.index, means[f"{name}_{key}"]) for key, label in SOURCES.items()
        )
        yield Chart(f"{title}, mean over firms", "Year", unit, tuple(lines))

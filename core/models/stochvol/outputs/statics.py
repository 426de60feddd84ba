"""Figures 2.1 to 2.3: the three channels from stochastic variance to spreads, one at a time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.attempts import Attempts
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.parameters import Values
from crisislab.core.spec.units import PERCENT_AS_BP

from ..credit import firm_bonds, quarters, term_structure
from ..firm import Firm, firm_from
from .curves import BLACK_COX, constant_variance

YEARS = np.array([2, 5, 10, 20])
SMALLEST_BASE = 0.01
"""Ratios to a Black-Cox spread below this, in percent, run into thousands and are not drawn."""


class Case(NamedTuple):
    channel: str
    row: Row
    firm: Firm


def statics(job: Job) -> Table:
    cases = list(_cases(job.values))
    curves, attempts = np.full((len(cases), 2 * YEARS[-1]), np.nan), Attempts()
    for done, (_, row, firm) in enumerate(cases):
        job.report(done / len(cases), row.label)
        curves[done] = attempts.attempt(partial(_spreads, firm), curves[done], row.label)
    return Table(
        "Bond spreads, one channel at a time",
        tuple(case.row for case in cases),
        tuple(Column(f"{n}y", f"{n}-year") for n in YEARS),
        curves[:, 2 * YEARS - 1],
        tuple(_charts(cases, curves)),
        notes=("Unlike the counterfactuals, these cases are not recalibrated.",),
        warnings=attempts.warnings,
    )


def _spreads(firm: Firm) -> Array:
    return 100 * firm_bonds(firm, term_structure(firm, firm.risk_neutral, int(YEARS[-1]))).true


def _cases(values: Values) -> Iterator[Case]:
    """The cases of the table, starting with constant variance."""
    firm = replace(firm_from(values), variance_premium=0.0)
    base = Row("black_cox", "Black-Cox", PERCENT_AS_BP, BLACK_COX)
    if not firm.first_passage:
        base = replace(base, label="Constant variance", help="The same firm with variance θ.")
    yield Case("", base, replace(constant_variance(firm), first_passage=firm.first_passage))
    for n, sigma in enumerate(values.numbers("view.vols_of_variance"), 1):
        row = Row(f"vol_of_variance_{n}", f"σ = {sigma:g}", PERCENT_AS_BP, "With k = 0.")
        yield Case("Volatility of variance", row, replace(firm, vol_of_variance=sigma))
    for n, rho in enumerate(values.numbers("view.correlations"), 1):
        row = Row(f"correlation_{n}", f"ρ = {rho:g}", PERCENT_AS_BP, "With k = 0.")
        yield Case("Correlation", row, replace(firm, correlation=rho))
    for n, k in enumerate(values.numbers("view.risk_prices"), 1):
        row = Row(f"risk_price_{n}", f"k = {k:g}", PERCENT_AS_BP, "With ρ = 0.")
        priced = replace(firm, correlation=0.0, variance_premium=-k * firm.vol_of_variance)
        yield Case("Price of variance risk", row, priced)


def _charts(cases: list[Case], curves: Array) -> Iterator[Chart]:
    times = quarters(int(YEARS[-1]))[1::2]
    ratios = curves / np.where(curves[0] >= SMALLEST_BASE, curves[0], np.nan)
    for channel in dict.fromkeys(case.channel for case in cases[1:]):
        chosen = [i for i, case in enumerate(cases) if case.channel in ("", channel)]
        for title, unit, lines in (
            (channel, "Spread, bp", 100 * curves),
            (f"{channel}, over {cases[0].row.label}", "Ratio", ratios),
        ):
            drawn = tuple(series(cases[i].row.label, times, lines[i]) for i in chosen)
            yield Chart(title, "Years", unit, drawn)

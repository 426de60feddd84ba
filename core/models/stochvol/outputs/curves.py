"""The scenario's firm by maturity: spreads and default probabilities."""

from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.results.tables import Column, Table
from crisislab.core.spec.units import NUMBER, PERCENT_AS_BP, Unit

from ..credit import firm_bonds, firm_cds, quarters, term_structure
from ..firm import Firm, firm_from

SMALLEST_FOR_RATIO = 1e-6
"""Below this a probability is known to an absolute error only, so no ratio is taken to it."""
SMALL_PERCENT = Unit("%", 3)

BOND = Column(
    "bond",
    "Bond",
    PERCENT_AS_BP,
    "Par coupon of a bond with half-yearly coupons, less that of a default-free bond.",
)
PRINTED = Column(
    "printed",
    "Printed",
    PERCENT_AS_BP,
    "The par coupon less r, as in the paper's tables, which floor it at zero.",
)
BLACK_COX = "The same firm with its variance fixed at the long-run mean θ, under first passage."
AT_MATURITY = "The same firm, if default depends only on its assets on each payment date."


def constant_variance(firm: Firm) -> Firm:
    """The firm in the model of Black and Cox (1976)."""
    return replace(firm, vol_of_variance=0.0, variance_premium=0.0, start=1.0, first_passage=True)


def maturities(job: Job) -> IntArray:
    return np.array(job.values.integers("view.maturities"))


def spreads(job: Job) -> Table:
    firm, years = firm_from(job.values), maturities(job)
    curve, *others = job.once(_risk_neutral_curves)
    bonds = firm_bonds(firm, curve)
    columns = (
        BOND,
        Column("cds", "CDS", PERCENT_AS_BP, "Quarterly premium, with none accrued at default."),
        Column("black_cox", "Black-Cox", PERCENT_AS_BP, f"Bond spread. {BLACK_COX}"),
        Column("at_maturity", "At maturity", PERCENT_AS_BP, f"Bond spread. {AT_MATURITY}"),
        PRINTED,
    )
    lines = [bonds.true, firm_cds(firm, curve)[1::2]]
    lines += [*(firm_bonds(firm, other).true for other in others), bonds.printed]
    values = 100 * np.column_stack(lines)
    times = quarters(years[-1])[1::2]
    chart = column_chart("Spreads", "Years", "bp", times, columns[:-1], 100 * values[:, :-1])
    gap = 1e4 * (bonds.true[-1] - bonds.printed[-1])
    note = f"Printed is the paper's convention, which is {gap:.1f} bp below the true bond spread."
    return Table(
        "Spreads by maturity",
        maturity_rows(years, definition="Spreads of {years}-year contracts."),
        columns,
        values[2 * years - 1],
        (chart,),
        row_title="Maturity",
        notes=(note,),
    )


def defaults(job: Job) -> Table:
    firm, years = firm_from(job.values), maturities(job)
    priced, *others = job.once(_risk_neutral_curves)
    actual = term_structure(firm, firm.actual, int(years[-1]))
    columns = (
        Column("p", "Actual", SMALL_PERCENT, "Under P, where assets earn their risk premium."),
        Column("q", "Risk-neutral", SMALL_PERCENT, "Under Q, with which claims are priced."),
        Column("black_cox", "Black-Cox (Q)", SMALL_PERCENT, f"Under Q. {BLACK_COX}"),
        Column("at_maturity", "At maturity (Q)", SMALL_PERCENT, f"Under Q. {AT_MATURITY}"),
    )
    probabilities = 100 * np.column_stack([actual, priced, *others])
    values = np.insert(probabilities, 2, risk_adjustment(priced, actual), axis=1)[4 * years - 1]
    ratio = Column("q_over_p", "Q over P", NUMBER, "Risk-neutral over actual probability.")
    blank = f"Q over P is blank where the actual probability is below {SMALLEST_FOR_RATIO:.4%}."
    return Table(
        "Default probabilities",
        maturity_rows(years, definition="Probability of default by the end of year {years}."),
        (*columns[:2], ratio, *columns[2:]),
        values,
        (
            column_chart(
                "Default probability", "Years", "%", quarters(years[-1]), columns, probabilities
            ),
        ),
        row_title="Maturity",
        warnings=(blank,) if np.isnan(values).any() else (),
    )


def risk_adjustment(priced: Array, actual: Array) -> Array:
    """Risk-neutral over actual probability; NaN where the actual one is too small to divide by."""
    return priced / np.where(actual >= SMALLEST_FOR_RATIO, actual, np.nan)


def _risk_neutral_curves(job: Job) -> list[Array]:
    """The firm's own curve, that of Black and Cox, and that of default at maturity."""
    firm, years = firm_from(job.values), int(maturities(job)[-1])
    cases = firm, constant_variance(firm), replace(firm, first_passage=False)
    curves = []
    for done, case in enumerate(cases):
        job.report(done / len(cases), "Default curves")
        curves.append(term_structure(case, case.risk_neutral, years))
    return curves

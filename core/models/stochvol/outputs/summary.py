"""The figures that are compared across counterfactuals, and across models."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.counterfactuals import across_counterfactuals
from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.comparable import MATURITIES, Defined, comparable_table
from crisislab.core.results.tables import Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

from ..credit import firm_bonds, firm_cds, term_structure
from ..firm import firm_from
from .curves import risk_adjustment
from .equity import VOLATILITY, equity_warnings, firm_equity, perpetual_spread
from .ratings import COLUMNS, Calibrated, by_rating, calibrate, four_target_figures

FIRM_ROWS = (
    Row("cds", "Firm's 5-year CDS", PERCENT_AS_BP, "The scenario's firm, not recalibrated."),
    Row("bond", "Firm's 10-year spread", PERCENT_AS_BP, "The firm's true bond spread."),
    Row(
        "pd_p", "Firm's 10y default (P)", PERCENT, "Actual probability of default within ten years."
    ),
    Row(
        "pd_q",
        "Firm's 10y default (Q)",
        PERCENT,
        "Risk-neutral probability of default within ten years.",
    ),
    Row("equity_volatility", "Firm's equity vol", PERCENT, VOLATILITY.help),
)
BY_RATING = ("spread", "printed", "volatility")


class CaseResults(NamedTuple):
    """The results for the baseline or for one counterfactual."""

    firm: list[float]
    """The figures of `FIRM_ROWS`."""
    calibrated: Calibrated
    warnings: tuple[str, ...]

    def figures(self, names: tuple[str, ...]) -> list[float]:
        """A column for the baseline's ratings, which a counterfactual may lack or reorder."""
        return [
            *(x for key in BY_RATING for x in by_rating(self.calibrated, key, names)),
            *self.firm,
        ]


def counterfactuals(job: Job) -> Table:
    cases = across_counterfactuals(job, _case_results)
    names, years = job.values.texts("targets.ratings"), job.values.integer("calibration.maturity")
    rows = tuple(
        Row(f"{c.key}_{name}", f"{name} {c.label.lower()}", c.unit, f"Calibrated. {c.help}")
        for c in map(COLUMNS.__getitem__, BY_RATING)
        for name in names
    )
    drawn = tuple(
        bars(c.label, 100 * by_rating(w.calibrated, "spread", names)) for c, w in cases.solved()
    )
    return Table(
        "Counterfactuals",
        (*rows, *FIRM_ROWS),
        cases.columns,
        cases.values(lambda case: case.figures(names)),
        (Chart("Calibrated spreads", "Rating", "bp", drawn, kind="bar", categories=names),),
        notes=(
            "Each counterfactual is recalibrated to the four targets, with its own volatilities.",
            f"Ratings have {years}-year bonds, unless a counterfactual sets calibration.maturity.",
        ),
        warnings=cases.warnings_with(lambda case: case.warnings),
    )


def _case_results(job: Job) -> CaseResults:
    firm = firm_from(job.values)
    priced, actual = (term_structure(firm, each, 10) for each in (firm.risk_neutral, firm.actual))
    figures = [100 * firm_cds(firm, priced)[19], 100 * firm_bonds(firm, priced).true[-1]]
    figures += [100 * actual[-1], 100 * priced[-1]]
    try:
        equity = job.once(firm_equity)
        volatility, warnings = 100 * equity.volatility[0], equity_warnings(firm, equity)
    except NoSolutionError as error:
        volatility, warnings = math.nan, (str(error),)
    calibrated = calibrate(job, four_target_figures)
    return CaseResults([*figures, volatility], calibrated, (*warnings, *calibrated.warnings))


def comparable(job: Job) -> Table:
    firm, years = firm_from(job.values), np.array(MATURITIES)
    priced = term_structure(firm, firm.risk_neutral, MATURITIES[-1])
    actual = term_structure(firm, firm.actual, MATURITIES[-1])
    spreads = 100 * firm_bonds(firm, priced).true[2 * years - 1]
    event = "touch the boundary by" if firm.first_passage else "are below the boundary at"
    bond = "Par coupon of the firm's bond, paid half-yearly, less that of a default-free bond."
    probability = f"Actual probability that assets {event} that date, from today's state."
    figures = {
        **{f"spread_{n}y": Defined(s, bond) for n, s in zip(years, spreads, strict=True)},
        **{f"pd_{n}y": Defined(100 * actual[4 * n - 1], probability) for n in years},
        "leverage": Defined(100 * firm.leverage, "Face value of debt over assets; an input."),
        "equity_premium": Defined(
            100 * firm.equity_premium, "The firm's equity premium; an input."
        ),
    }
    if not math.isnan(ratio := risk_adjustment(priced, actual)[19]):
        figures["q_over_p"] = Defined(
            ratio, f"Risk-neutral over actual probability that assets {event} five years."
        )
    with suppress(NoSolutionError):
        if (perpetual := perpetual_spread(firm, job.once(firm_equity))) >= 0:
            definition = "Coupon over value of the firm's consol, less r; it recovers (1 − α) X_D."
            figures["spread_perpetual"] = Defined(100 * perpetual, definition)
    return comparable_table(figures)

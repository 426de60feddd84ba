"""The estimates and J tests on the user's panel: panels A of Tables 2.9 and 2.10."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.results.tables import Column, Table
from crisislab.core.spec.units import NUMBER, Unit

from ..gmm.fit import CONSTANT, STOCHASTIC, Estimates, Fit, fit_constant, fit_stochastic
from ..gmm.pricing import LOWEST_RATE, Market
from .panel import groups, user_panel
from .progress import Outcomes, solve_each

FINE = Unit("", 4)
PARAMETERS = {
    column.key: column
    for column in (
        Column("correlation", "ρ", NUMBER, "Correlation of the shocks to assets and variance."),
        Column("mean_reversion", "κ*", NUMBER, "Risk-neutral mean reversion of variance."),
        Column("long_run_variance", "θ*", FINE, "Risk-neutral long-run variance of assets."),
        Column("vol_of_variance", "σ", NUMBER, "Volatility of variance."),
        Column("volatility", "Annual asset vol", FINE, "The constant volatility of assets."),
        Column("boundary", "Boundary", NUMBER, "The default boundary over face value."),
    )
}
LEVELS = (5, 1)
"""The J test is reported at these significance levels, in percent."""
TESTS = (
    Column("j", "J", Unit("", 2), "Hansen's statistic."),
    Column("degrees", "df", Unit("", 0), "Moments less parameters."),
    Column("p_value", "p-value", NUMBER, "The χ² p-value of J; for single firms only."),
    *(
        Column(
            f"kept_{n}",
            f"Passes at {n}%",
            Unit("", 2),
            "Share of firms where J does not reject the model.",
        )
        for n in LEVELS
    ),
)
ANNUAL_NOTE = "κ* and θ* are risk-neutral. They and σ are annual, not monthly."
WEAK_IDENTIFICATION = (
    "A few mean errors barely identify five parameters, so the standard errors are wide. The "
    "table gmm_first_step uses every month and is far more precise."
)
TWO_PASS = (
    "The paper's two passes are biased: on simulated panels they put the boundary far too high "
    "and often reject the true model. The second makes the error in equity volatility small by "
    'construction, so that fit is no evidence. Prefer data.variance = "implied".'
)


def markets(job: Job) -> dict[str, Market]:
    terms = job.values.number("debt.coupon_spread"), job.values.number("firm.corporate_tax")
    return {firm.name: Market(firm, *terms) for firm in job.once(user_panel).firms}


def stochastic_fits(job: Job) -> Outcomes[Fit]:
    two_pass = job.values.text("data.variance") == "two-pass"

    def fit(market: Market, report_progress: Callable[[], None]) -> Fit:
        return fit_stochastic(market, two_pass, report_progress)

    found = solve_each(job, "Fitting firms", job.once(markets), fit)
    found.require_any("No firm can be fitted.")
    return found


def constant_fits(job: Job) -> Outcomes[Fit]:
    found = solve_each(job, "Fitting Black-Cox", job.once(markets), fit_constant)
    found.require_any("No firm can be fitted.")
    return found


def stochastic(job: Job) -> Table:
    table = _table(job, "GMM, stochastic variance", job.once(stochastic_fits), tuple(STOCHASTIC))
    return replace(
        table,
        notes=(ANNUAL_NOTE, WEAK_IDENTIFICATION, *table.notes),
        warnings=(*two_pass_warnings(job), *table.warnings),
    )


def first_step(job: Job) -> Table:
    fits, title = job.once(stochastic_fits), "Least squares, stochastic variance"
    table = _table(job, title, fits, tuple(STOCHASTIC), first=True)
    return replace(
        table,
        notes=(ANNUAL_NOTE, *table.notes),
        warnings=(*two_pass_warnings(job), *table.warnings),
    )


def constant(job: Job) -> Table:
    return _table(job, "GMM, constant variance", job.once(constant_fits), tuple(CONSTANT))


def two_pass_warnings(job: Job) -> tuple[str, ...]:
    """The warning that goes with every result of the paper's two passes."""
    return (TWO_PASS,) if job.values.text("data.variance") == "two-pass" else ()


def _table(
    job: Job, title: str, fits: Outcomes[Fit], names: tuple[str, ...], *, first: bool = False
) -> Table:
    panel = job.once(user_panel)
    steps = {name: fit.first_step if first else fit.gmm for name, fit in fits.results.items()}
    columns = (*_with_errors((*names, "boundary")), *(() if first else TESTS))
    figures = {
        name: [*_figures(step), *(() if first else _test_figures(fits.results[name]))]
        for name, step in steps.items()
    }
    # A mean of standard errors or of p-values would be neither.
    single = np.array([c.role == "se" or c.key == "p_value" for c in columns])
    chosen = groups(panel)
    values = [
        np.where(single & (len(group.names) > 1), np.nan, group.mean(figures, len(columns)))
        for group in chosen
    ]
    return Table(
        title,
        tuple(group.row for group in chosen),
        columns,
        np.array(values),
        row_title="Firm",
        notes=panel.reading.notes,
        warnings=(
            *panel.reading.warnings,
            *fits.warnings,
            *_fit_warnings(fits.names, steps),
            *_low_rates(job),
        ),
        estimated=True,
    )


def _with_errors(names: tuple[str, ...]) -> Iterator[Column]:
    for name in names:
        column = PARAMETERS[name]
        yield column
        help_text = f"Newey-West standard error of {column.label}; for single firms."
        yield Column(f"{name}_se", "±", column.unit, help_text, role="se", of=name)


def _figures(step: Estimates) -> Iterator[float]:
    for name, value in step.values.items():
        yield from (value, step.errors[name])


def _test_figures(fit: Fit) -> list[float]:
    probability = fit.test.p_value
    kept = (math.nan if math.isnan(probability) else float(100 * probability >= n) for n in LEVELS)
    return [fit.test.statistic, fit.test.degrees, probability, *kept]


def _fit_warnings(order: tuple[str, ...], steps: dict[str, Estimates]) -> Iterator[str]:
    solved = [(name, steps[name]) for name in order if name in steps]
    if names := [name for name, step in solved if not step.converged]:
        yield f"The search ran out of steps for {', '.join(names)}."
    blanks = [
        f"{name} ({', '.join(PARAMETERS[key].label for key in keys)})"
        for name, step in solved
        if (keys := [key for key, error in step.errors.items() if math.isnan(error)])
    ]
    if blanks:
        yield (
            "An estimate at its bound, or not identified, has no standard error, and the firm's "
            f"other errors and tests are approximate: {'; '.join(blanks)}."
        )


def _low_rates(job: Job) -> Iterator[str]:
    if any(firm.rate.min() < LOWEST_RATE for firm in job.once(user_panel).firms):
        yield f"In months with a rate below {LOWEST_RATE:.1%}, equity is valued at that rate."

"""The market's CDS curves against the model's, and the crises that prices imply."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.economy import MONTHS
from crisislab.core.models.crisis.portfolio import steps
from crisislab.core.models.crisis.portfolio.book import YEARLY
from crisislab.core.models.crisis.portfolio.coverage import coverage_at_rate, falling_rates
from crisislab.core.models.crisis.portfolio.positions import Positions
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.markov import reachable
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP, Unit

from .common import spread_notes

MARGIN = 0.5e-4
"""A rate this close to the lowest that the model gives counts as short of a match. So a fit that
keeps the shortfall near zero leaves every firm matched."""
RISK_ROWS = (
    *(
        Row(f"within_{n}y", f"A crisis within {n} year{'s' * (n > 1)}", PERCENT, "Its probability.")
        for n in (1, 5, 10)
    ),
    Row("length", "Mean length of a crisis", Unit("months", 1), "Of one that begins now."),
)
MEASURE_COLUMNS = (Column("p", "Actual"), Column("q", "Risk-neutral"))
NO_CURVES = "No firm of the file has a five-year CDS rate."


def _matched_at_five_years(job: Job) -> tuple[Array, Array]:
    """Each firm's curve, and how far its rate is below those that can be matched.

    A firm beyond the model's range gets the curve of the nearest one, so the figures move smoothly
    with the parameters.
    """
    matcher, quotes = job.once(steps.matcher), job.once(steps.firms).cds
    where = matcher.credit, matcher.state, matcher.issued
    rates, wanted = falling_rates(*where)[1], np.nan_to_num(quotes) - matcher.spread
    possible = wanted.clip(rates[-1] * (1 + 1e-6), rates[0] * (1 - 1e-6))
    x = coverage_at_rate(matcher.credit, possible, matcher.state, matcher.issued)
    curves = Positions.at(matcher.credit, matcher.state, x, matcher.issued).cds(YEARLY)
    return curves + matcher.spread, (rates[-1] + MARGIN - wanted).clip(0)


def curves(job: Job) -> Table:
    file = job.once(steps.firms)
    groups, years = file.by_rate(), sorted(file.curves)
    model, short = _matched_at_five_years(job)
    rows, values = [], np.full((len(groups), 2 * len(years) + 1), np.nan)
    for index, (group, line) in enumerate(zip(groups, values, strict=True)):
        low, high = 1e4 * file.cds[[group[0], group[-1]]]
        label = file.names[group[0]] if len(group) == 1 else f"{low:,.0f} to {high:,.0f} bp"
        rows.append(Row(f"group_{index + 1}", label))
        for place, n in enumerate(years):
            if quoted := file.quoted(group, n):
                line[place] = model[quoted, n - 1].mean()
                line[len(years) + place] = file.curves[n][quoted].mean()
        line[-1] = short[group].max()
    columns = (
        *(Column(f"cds_{n}y", f"{n}y CDS", PERCENT_AS_BP, "The model's rate.") for n in years),
        *(Column(f"market_{n}y", f"{n}y market", PERCENT_AS_BP, "The file's rate.") for n in years),
        Column(
            "shortfall",
            "Too tight by",
            PERCENT_AS_BP,
            "How far the lowest five-year rate is from being 0.5 bp above the model's lowest.",
        ),
    )
    shown = sorted({0, len(rows) // 2, len(rows) - 1}) if rows else []
    lines = (
        series(f"{rows[i].label}, {label}", years, 1e4 * part, points=label == "market")
        for i in shown
        for label, part in zip(("model", "market"), np.split(values[i, :-1], 2), strict=True)
    )
    note = "Each firm is matched on its five-year rate alone. Rows are means over firms, by rate."
    return Table(
        "CDS curves, model and market",
        tuple(rows),
        columns,
        100 * values,
        (Chart("Model against market", "Years", "bp", tuple(lines)),),
        row_title="Firms",
        notes=(note, *spread_notes(job)),
        warnings=(*job.once(steps.firms).warnings, *[NO_CURVES] * (not rows)),
    )


def crisis_risk(job: Job) -> Table:
    """With T the transitions among the other states, the chance of no crisis for n months is the
    row sum of Tⁿ. With C those among the crisis states, the mean length is that of (I − C)⁻¹."""
    economy, today = job.once(pipeline.unlevered).economy, job.once(steps.state)
    chain, columns = economy.chain, []
    for transition in (chain.transition, economy.risk_neutral):
        calm = transition * ~chain.crises
        chances = [1 - np.linalg.matrix_power(calm, MONTHS * n)[today].sum() for n in (1, 5, 10)]
        within = transition * np.outer(chain.crises, chain.crises)
        ends = reachable(transition)[chain.crises][:, ~chain.crises].any(axis=1).all()
        stay = np.linalg.solve(np.eye(len(within)) - within, np.ones(len(within))) if ends else None
        columns.append(
            [*(100 * np.array(chances)), np.nan if stay is None else float(stay @ chain.entries)]
        )
    note = f"From the {chain.states[today]} state, which quote.state sets."
    return Table(
        "The risk of a crisis", RISK_ROWS, MEASURE_COLUMNS, np.transpose(columns), notes=(note,)
    )

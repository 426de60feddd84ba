"""The user's panel: its summary, and the layout that all tables by firm share."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import COUNT, PERCENT, PERCENT_AS_BP

from ..gmm.panel import History, Panel, read_panel


class Group(NamedTuple):
    """A row, and the firms whose mean it shows."""

    row: Row
    names: list[str]

    def mean(self, figures: Mapping[str, ArrayLike], width: int) -> Array:
        """Each figure's mean over those of the firms that have it."""
        rows = [figures[name] for name in self.names if name in figures]
        known = np.array(rows, dtype=float).reshape(-1, width)
        counts = (~np.isnan(known)).sum(axis=0)
        return np.nansum(known, axis=0) / np.where(counts, counts, np.nan)


def user_panel(job: Job) -> Panel:
    return read_panel(job.values)


def groups(panel: Panel) -> list[Group]:
    """All firms together, then each rating, then each firm; for a lone firm, that firm."""
    names = [firm.name for firm in panel.firms]
    alone = [Group(Row(key, name), [name]) for key, name in _keys("firm", names)]
    if len(names) == 1:
        return alone
    ratings = list(dict.fromkeys(firm.rating for firm in panel.firms if firm.rating))
    rated = [
        Group(
            Row(key, f"Rated {rating}", help="The mean over the firms whose last rating this is."),
            [firm.name for firm in panel.firms if firm.rating == rating],
        )
        for key, rating in _keys("rating", ratings)
    ]
    return [Group(Row("all", "All firms", help="The mean over the firms."), names), *rated, *alone]


def _keys(kind: str, names: list[str]) -> Iterator[tuple[str, str]]:
    """A row key for each name: distinct, and with no dot."""
    taken = set()
    for name in names:
        key = f"{kind}_{name.replace('.', '_')}"
        while key in taken:
            key += "_"
        taken.add(key)
        yield key, name


def summary(job: Job) -> Table:
    panel = job.once(user_panel)
    years = panel.firms[0].maturities
    columns = (
        Column("months", "Months", COUNT, "Months with complete data."),
        Column("equity_volatility", "Annual equity vol", PERCENT, "Mean over the months."),
        Column("leverage", "Leverage", PERCENT, "Mean over the months."),
        Column("payout", "Annual payout", PERCENT, "Mean over the months."),
        *(Column(f"cds_{n}y", f"CDS {n}y", PERCENT_AS_BP, "Mean over the months.") for n in years),
        *(
            Column(f"sd_{n}y", f"SD {n}y", PERCENT_AS_BP, "Standard deviation of the CDS spread.")
            for n in years
        ),
    )
    figures = {firm.name: _statistics(firm) for firm in panel.firms}
    chosen = groups(panel)
    values = np.array([group.mean(figures, len(columns)) for group in chosen])
    curves = tuple(
        series(group.row.label, years, 100 * means[4 : 4 + len(years)])
        for group, means in zip(chosen, values, strict=True)
        if group is chosen[0] or group.row.key.startswith("rating_")
    )
    return Table(
        "The CDS panel",
        tuple(group.row for group in chosen),
        columns,
        values,
        (Chart("Mean CDS spread", "Maturity, years", "bp", curves),),
        row_title="Firm",
        notes=panel.reading.notes,
        warnings=panel.reading.warnings,
    )


def _statistics(firm: History) -> list[float]:
    rates = (100 * each.mean() for each in (firm.equity_volatility, firm.leverage, firm.payout))
    months = len(firm.dates)
    deviations = firm.cds.std(axis=0, ddof=1) if months > 1 else np.nan * firm.cds[0]
    return [months, *rates, *100 * firm.cds.mean(axis=0), *100 * deviations]

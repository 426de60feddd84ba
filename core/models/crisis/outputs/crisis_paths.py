"""Firms through a crisis, month by month: Figure 2, and stress paths."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import side_by_side, stack_ratio, stacked
from crisislab.core.numerics.threads import thread_map
from crisislab.core.results.charts import Chart, Series, Span, series, shaded, spans_where
from crisislab.core.results.tables import SE, Column, Row, Table
from crisislab.core.scenario.draft import Origin
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP, Unit

from .. import pipeline
from ..economy import MONTHS
from ..sample.crisis_paths import (
    FIRMS_PER_PATH,
    CrisesOfDepth,
    Paths,
    follow,
    outside_crisis,
    scripted_paths,
)
from ..sample.distribution import along
from ..sample.grid import CrossSection, percentiles
from ..sample.history import EPISODES, stream

PATHS = 3200
BATCHES = 20
"""Of paths, where they start from an exact distribution."""
BATCHES_AT_ONCE = 4
"""Each holds a distribution of firms for every month."""
SHORTEST_VIEW, LONGEST_VIEW = 10 * MONTHS, 50 * MONTHS
BAND = (10, 50, 90)
"""The percentiles shown."""
NAMED_FALLS = {"recession": ("Great Recession", 0.0214), "depression": ("Great Depression", 0.1658)}
"""The declines in US consumption that section 2.3 mimics."""

CRISIS_LABELS = {"recession": "Short crisis", "depression": "Long crisis"}

VARIABLES = (
    Column("leverage", "Leverage", PERCENT, "Quasi-market leverage."),
    Column("return", "Premium", PERCENT, "Annual expected excess return on equity."),
    Column("iv", "ATM vol", PERCENT, "One-month at-the-money implied volatility."),
    Column("cds", "CDS", PERCENT_AS_BP, "Five-year CDS rate."),
    Column("default_rate", "Defaults", PERCENT_AS_BP, "Monthly default probability, times 12."),
    Column("loss_rate", "Loss rate", PERCENT, "Mean loss on face value in next month's defaults."),
)
OF_EACH_FIRM = 4
"""The first so many variables describe a firm, and so have percentiles."""
ANNUAL = "The premium, volatility, CDS and default rates are annual."
START = "Firms start in month −1 as in the scenario's sample outside crises."
SIMULATED = f"Simulated: about {PATHS:,} paths of {FIRMS_PER_PATH} firms."


class Response(NamedTuple):
    """From month −1 on, in percent."""

    stack: Array
    """The means and their errors; shape (layers, months, variables)."""
    percentiles: Array
    """Shape (months, `OF_EACH_FIRM`, `BAND`)."""

    @property
    def means(self) -> Array:
        return self.stack[0]

    @classmethod
    def of(cls, by_batch: Array, weights: Array, variables: Array) -> "Response":
        """From each batch's means of `_variables`, and each month's weights over all batches."""
        stack = 100 * stacked(by_batch)
        # The loss rate is the expected loss over the default probability.
        stack[..., -1] = 100 * stack_ratio(stack[..., -1], stack[..., -2])
        bands = [percentiles(weights, variables[..., index], BAND) for index in range(OF_EACH_FIRM)]
        return cls(stack, 100 * np.stack(bands, axis=1))


def _variables(job: Job) -> Array:
    """On the grid; shape (state of issue, points, variables). The last is the expected loss."""
    prices = job.once(pipeline.prices)
    default = prices.default_probability("actual", 1)
    loss = np.nan_to_num(prices.credit.loss_rate("actual", prices.grid.points, [1])[..., 0])
    premium = MONTHS * prices.return_moments[:, 0]
    columns = (
        prices.leverage,
        premium,
        prices.iv,
        prices.cds,
        MONTHS * default,
        MONTHS * default * loss,
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def _respond(job: Job, draw: Callable[[int, np.random.Generator], Paths], step: str) -> Response:
    """Each batch of paths starts from its own batch of the panel, so the standard errors allow
    for the sampling of the firms' starting points too."""
    claims, sample = job.once(pipeline.solution).claims, job.once(pipeline.sample)
    variables, seed = job.once(_variables), job.values.integer("simulation.seed")
    count = BATCHES if sample.is_exact else len(sample.sizes)

    def run(batch: int) -> Array:
        firms = CrossSection(sample.grid, sample.weights[batch % len(sample.sizes)])
        random, start = (
            stream(seed, EPISODES, batch),
            outside_crisis(firms, claims.firm.economy.chain),
        )
        later = follow(claims, start, draw(PATHS // count, random), random)
        return np.concatenate((start.weights[None], later))

    means, total = [], np.zeros(1)
    for first in range(0, count, BATCHES_AT_ONCE):
        job.report(first / count, step)
        for weights in thread_map(run, range(count)[first : first + BATCHES_AT_ONCE]):
            means.append(np.tensordot(weights, variables, 2))
            total = total + weights / count
    return Response.of(np.array(means), total, variables)


def _respond_exactly(job: Job, script: list[int]) -> Response:
    """By the forward equation, which needs no shocks: a script fixes only the states."""
    firm, (space, firms, _) = job.once(pipeline.unlevered), job.once(pipeline.distribution)
    calm = firms * ~firm.economy.chain.crises[space.points.state, None]
    start = calm if calm.any() else firms
    months = [start, *along(firm, space, start, script)]
    weights = space.on_grid(np.hstack(months)).reshape(len(months), len(firm.states), -1)
    weights /= weights.sum(axis=(1, 2), keepdims=True)
    variables = job.once(_variables)
    return Response.of(np.tensordot(weights, variables, 2)[None], weights, variables)


def _crisis(job: Job, size: float, step: str) -> tuple[Response, float]:
    """The response to a crisis with this decline in consumption, and its mean length."""
    fall = CrisesOfDepth(job.once(pipeline.unlevered).economy.chain, size)
    months = 1 + int(np.clip(1.5 * fall.mean_length, SHORTEST_VIEW, LONGEST_VIEW))
    response = _respond(job, partial(fall.paths, months), step)
    return response, fall.mean_length


def _charts(lines: Callable[[int, Array, float], list[Series]], months: int) -> tuple[Chart, ...]:
    """A chart for each variable; `lines` gets its index, the months, and its unit's scale."""
    x = np.arange(-1.0, months - 1)
    return tuple(
        Chart(column.label, "Month", unit.shown, tuple(lines(index, x, unit.scale)))
        for index, column in enumerate(VARIABLES)
        if (unit := column.unit)
    )


def episodes(job: Job) -> Table:
    found = {name: _crisis(job, size, name) for name, size in NAMED_FALLS.values()}
    rows = [Row("months", "Length, mean", Unit("months", 1), "The mean over crises of this depth.")]
    for column in VARIABLES:
        rows += [
            Row(
                f"{column.key}_{when}",
                f"{column.label}, {when}",
                column.unit,
                f"{column.help} {text}",
            )
            for when, text in (
                ("before", "The mean in month −1."),
                ("onset", "The mean in the crisis's first month."),
                ("peak", "The highest monthly mean."),
            )
        ]
    columns, stacks = [], []
    for (key, (name, size)), (response, length) in zip(
        NAMED_FALLS.items(), found.values(), strict=True
    ):
        columns.append(
            Column(key, CRISIS_LABELS[key], help=f"Consumption falls {size:.2%}, as in the {name}.")
        )
        columns.append(Column(f"{key}_se", SE.label, help=SE.help, role="se", of=key))
        peaks = np.nan_to_num(response.means, nan=-np.inf).argmax(axis=0)
        months = np.column_stack((np.zeros_like(peaks), np.ones_like(peaks), peaks))
        chosen = response.stack[:, months, np.arange(len(VARIABLES))[:, None]]
        stacks.append(np.insert(chosen.reshape(len(chosen), -1), 0, np.nan, axis=1))
        stacks[-1][0, 0] = length

    def lines(index: int, x: Array, scale: float) -> list[Series]:
        named = zip(CRISIS_LABELS.values(), found.values(), strict=True)
        return [series(label, x, scale * r.means[: len(x), index]) for label, (r, _) in named]

    longest = max(length for _, length in found.values())
    spans = [(0, min(longest, SHORTEST_VIEW))]
    charts = shaded(_charts(lines, SHORTEST_VIEW + 2), "Long crisis, mean length", spans)
    title = "A short crisis and a long one"
    sizes = " and the ".join(f"{name} ({size:.2%})" for name, size in NAMED_FALLS.values())
    notes = (f"Consumption falls as far as in the {sizes}.", f"{SIMULATED} {START} {ANNUAL}")
    table = Table(title, tuple(rows), tuple(columns), charts=charts, notes=notes)
    return table.with_sampling(side_by_side(stacks))


def month_rows(months: int) -> tuple[Row, ...]:
    return (Row("before", "-1"), *(Row(f"month_{month}", str(month)) for month in range(months)))


def _month_by_month(title: str, response: Response, note: str, crises: list[Span]) -> Table:
    def lines(index: int, x: Array, scale: float) -> list[Series]:
        mean = series("Mean", x, scale * response.means[:, index])
        if index >= OF_EACH_FIRM:
            return [mean]
        low, median, high = scale * response.percentiles[:, index].T
        return [mean, series(f"Median, {BAND[0]}-{BAND[-1]}%", x, median, band=(low, high))]

    bands = tuple(
        Column(f"{column.key}_p{level}", f"{column.label} p{level}", column.unit, column.help)
        for column in VARIABLES[:OF_EACH_FIRM]
        for level in BAND
    )
    count = len(response.means)
    stack = np.full((len(response.stack), count, len(VARIABLES) + len(bands)), np.nan)
    stack[..., : len(VARIABLES)] = response.stack
    stack[0, :, len(VARIABLES) :] = response.percentiles.reshape(count, -1)
    method = (SIMULATED,) if len(stack) > 1 else ()
    return Table(
        title,
        month_rows(count - 1),
        (*VARIABLES, *bands),
        charts=shaded(_charts(lines, count), "Crisis", crises),
        row_title="Month",
        notes=(note, f"Means, then percentiles over firms and paths. {START} {ANNUAL}", *method),
    ).with_sampling(stack)


def episode(job: Job) -> Table:
    size = job.values.number("episode.fall")
    response, length = _crisis(job, size, "Simulating crises")
    note = f"Such a crisis begins in month 0 and lasts {length:.1f} months on average."
    title = f"A crisis in which consumption falls {size:.2%}"
    return _month_by_month(title, response, note, [(0, min(length, len(response.means) - 2))])


def stress_script(job: Job) -> tuple[list[int], str]:
    """The state of each month of the stress path, and the path in words."""
    chain = job.once(pipeline.unlevered).economy.chain
    months = job.values.integers("stress.months")
    named = [chain.states.index(name) for name in job.values.texts("stress.states")]
    usual = [chain.onset, *(int(each) for each in chain.from_worst if not chain.crises[each])]
    states = named or [usual[min(rank, len(usual) - 1)] for rank in range(len(months))]
    # Checked here and not on loading, or the lab could never edit the two lists one at a time.
    if len(states) != len(months) or not months:
        message = f"The stress path has {len(states)} states and {len(months)} lengths."
        problem = Problem(message, "stress.months", "Give one length for each state.")
        raise InputError(job.scenario.origins.get("stress.months", Origin()).place(problem))
    phases = list(zip(states, months, strict=True))
    told = ", then ".join(f"{length} months of {chain.states[state]}" for state, length in phases)
    script = [state for state, length in phases for _ in range(length)]
    return script, f"From month 0: {told}. Firms do not foresee it."


def crisis_spans(job: Job, script: list[int]) -> list[Span]:
    return spans_where(job.once(pipeline.unlevered).economy.chain.crises[script], start=-0.5)


def stress(job: Job) -> Table:
    script, told = stress_script(job)
    if job.once(pipeline.sample).is_exact:
        response = _respond_exactly(job, script)
    else:
        response = _respond(job, partial(scripted_paths, script), "Stress path")
    return _month_by_month("Stress path", response, told, crisis_spans(job, script))

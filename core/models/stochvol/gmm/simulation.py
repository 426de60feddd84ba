"""A panel drawn from the model itself, on which the fit can be tried where the truth is known."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from crisislab.core.engine.job import Job
from crisislab.core.errors import InputError, NoSolutionError, Problem
from crisislab.core.numerics.arrays import Array

from ..firm import Firm, firm_from
from ..grid import STANDARD
from .panel import MATURITIES, History
from .pricing import Market, Pricer

DAYS = 21
"""A month is simulated in this many daily steps."""
FIRST_MONTH = np.datetime64("2002-01")
HIGHEST_LEVERAGE = 0.99
"""Leverage as a panel has it, debt over debt plus equity, is below one."""
LOWEST_LEVERAGE, LOWEST_VARIANCE = 0.002, 1e-4
"""Below these a month would be refused when the panel is read."""


def simulated_panel(job: Job) -> Iterator[pd.DataFrame]:
    """The scenario's firm under P, several times over, in the layout that `data.panel` takes."""
    values, firm = job.values, firm_from(job.values)
    if not firm.first_passage:
        message, fix = "A panel is simulated under first passage.", 'Set it to "first-passage".'
        raise InputError(Problem(message, "debt.default", fix))
    if firm.leverage >= HIGHEST_LEVERAGE:
        message = f"A panel holds leverages below {HIGHEST_LEVERAGE}. Lower firm.leverage."
        raise NoSolutionError("leverage-too-high", message)
    count, months = values.integer("simulation.firms"), values.integer("simulation.months")
    for index in range(count):
        job.report(index / count, "Simulating firms")
        random = np.random.default_rng([values.integer("simulation.seed"), index])
        history = simulate(firm, months, values.number("simulation.noise"), random)
        spreads = {f"cds_{n}y (bp)": 1e4 * history.cds[:, i] for i, n in enumerate(MATURITIES)}
        rates = ("equity_volatility", "leverage", "payout", "rate", "recovery")
        percents = {f"{name} (%)": 100 * getattr(history, name) for name in rates}
        labels = {"firm": f"Firm {index + 1}", "date": history.dates.astype(str)}
        yield pd.DataFrame(labels | spreads | percents)


def simulate(firm: Firm, months: int, noise: float, random: np.random.Generator) -> History:
    """A history whose quotes have independent errors of mean zero, in proportion to their size."""
    leverage, variance = _path(firm, months, random)
    count = len(leverage)
    blank = History(
        name="Simulated",
        rating="",
        dates=(FIRST_MONTH + np.arange(count)).astype("datetime64[D]"),
        maturities=np.array(MATURITIES),
        cds=np.empty((count, 0)),
        equity_volatility=np.sqrt(variance) / (1 - leverage / 2),  # to lay out the grid by
        leverage=leverage,
        payout=np.full(count, firm.payout),
        rate=np.full(count, firm.rate),
        recovery=np.full(count, firm.recovery),
    )
    market = Market(blank, firm.coupon - firm.rate, firm.tax)
    prices = Pricer(market, firm.risk_neutral, firm.boundary, STANDARD).prices(variance)
    errors = np.exp(noise * random.standard_normal((count, len(MATURITIES))) - noise**2 / 2)
    return replace(blank, cds=prices[:, :-1] * errors, equity_volatility=prices[:, -1])


def _path(firm: Firm, months: int, random: np.random.Generator) -> tuple[Array, Array]:
    """Leverage and variance at the start of each month that the firm stays in the panel.

    The steps are Euler's under the actual measure, with negative variance truncated at zero.
    """
    law, step = firm.actual, 1 / (12 * DAYS)
    own = math.sqrt(1 - law.correlation**2)
    highest = min(HIGHEST_LEVERAGE, 1 / firm.boundary)
    leverage, variance, states = firm.leverage, firm.variance, []
    for day, (first, second) in enumerate(random.standard_normal((months * DAYS, 2)).tolist()):
        if day and not LOWEST_LEVERAGE < leverage < highest:
            break
        live = max(variance, 0.0)
        if day % DAYS == 0:
            states.append((leverage, max(live, LOWEST_VARIANCE)))
        deviation = math.sqrt(live * step)
        leverage /= math.exp((law.drift - live / 2) * step + deviation * first)
        variance += law.mean_reversion * (law.long_run_variance - live) * step
        variance += law.vol_of_variance * deviation * (law.correlation * first + own * second)
    leverages, variances = np.array(states).T
    return leverages, variances

"""A user's firms, step by step, as `pipeline` is for the model's own. Use them through `job.once`.

1. `firms`: read the file.
2. `matches`: find the firm of the model that has each one's figures.
3. `book`: price them, in the economy where they were matched or in another.
4. `experiment`: set up a simulation of their defaults, such as `losses_today`.
"""

import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.files import digest
from crisislab.core.numerics.memo import remember
from crisislab.core.spec.parameters import Values
from crisislab.core.tabular import Hints
from crisislab.core.tabular.firms import Firms, read_firms
from crisislab.core.tabular.reading import Reading

from .. import pipeline
from ..economy import MONTHS
from ..parameters.portfolio import MATCHED_AT, SAME_FIRMS, is_economic, matched_at
from ..pricing.credit import Credit, Measure
from .book import Book
from .coverage import usual_issue_state
from .losses import Experiment, Outcomes, outcomes
from .matching import Match, Matcher, NoMatchError, Quote
from .positions import Positions

Matches: TypeAlias = Sequence[Match | NoSolutionError]

REDRAW = 0.3
"""Seconds between tables that are still filling in."""
QUOTE_KEYS = {
    "leverage": "quote.leverage",
    "cds": "quote.cds",
    "volatility": "quote.equity_volatility",
}


def firms(job: Job) -> Firms:
    path = job.values.text("data.firms")
    return _read(path, job.values.text("data.hints"), digest(path))


@remember(2)
def _read(path: str, hints: str, _content: str) -> Firms:
    return read_firms(path, Hints.parse(hints, "data.hints"))


def state(job: Job) -> int:
    """Today's state."""
    names = job.values.texts("consumption.states")
    return names.index(job.values.text("quote.state") or names[0])


def exact_credit(job: Job) -> Credit:
    return _off_the_grid(job.once(pipeline.prices).credit)


def _off_the_grid(credit: Credit) -> Credit:
    """A simulation could not agree with the paper's grid, so named firms never use it."""
    if type(credit) is Credit:
        return credit
    return Credit(credit.claims, credit.firm, credit.flat_loss)


def matcher(job: Job) -> Matcher:
    solution = job.once(pipeline.solution)
    names = solution.claims.firm.states
    issued = names.index(job.values.text("quote.issued_in") or names[usual_issue_state(solution)])
    spread = job.values.number("credit.non_credit_spread")
    return Matcher(solution, job.once(exact_credit), job.once(state), issued, spread)


def reference(job: Job) -> Job:
    """The job in which the firms are matched: this one, unless it keeps them from before edits."""
    found = job.once(_where_matched)
    found.monitor = job.monitor
    return found


def _where_matched(job: Job) -> Job:
    earlier = matched_at(job.values)
    if not earlier:
        return job
    overrides = {**earlier, SAME_FIRMS: False, MATCHED_AT: ""}
    before = Job(job.scenario.with_overrides(overrides, source=MATCHED_AT), job.monitor)
    require_same_states(before, job)
    return before


def require_same_states(before: Job, after: Job) -> None:
    if before.values["consumption.states"] != after.values["consumption.states"]:
        message = "The same firms can be priced only in an economy with the same states."
        raise NoSolutionError("other-states", message)


def quotes(job: Job) -> list[Quote]:
    """What each firm of the file is matched on."""
    found, spread = job.once(firms), job.values.number("credit.non_credit_spread")
    figures = np.column_stack((found.leverage, found.cds - spread, found.volatility))
    if job.values["portfolio.match_on"] == "cds":
        figures[~np.isnan(found.cds), ::2] = np.nan
    return [Quote(*row) for row in figures.tolist()]


@remember(8)
def _kept(_key: Hashable) -> list[Matches]:
    """A place for one economy's matches, so that an edit of the portfolio alone need not wait."""
    return []


def match_all(job: Job, show: Callable[[Matches], None] = lambda _: None) -> Matches:
    """A match, or the reason for none, for each firm. `show` is given those so far."""
    wanted = job.once(quotes)
    matters = ("quote.state", "quote.issued_in", "simulation.")
    settings = tuple(
        (k, v) for k, v in job.values.items() if is_economic(k) or k.startswith(matters)
    )
    kept = _kept((settings, np.array(wanted).tobytes()))
    if not kept:
        kept.append(_match(job, wanted, show))
    return kept[0]


def _match(job: Job, wanted: list[Quote], show: Callable[[Matches], None]) -> Matches:
    finder, due = job.once(matcher), time.monotonic() + REDRAW
    simple = [index for index, quote in enumerate(wanted) if len(quote.known) < 2]
    found: dict[int, Match | NoSolutionError] = dict(
        zip(simple, finder.plain([wanted[i] for i in simple]), strict=True)
    )
    repeats: dict[bytes, Match | NoSolutionError] = {}
    for index, quote in enumerate(wanted):
        if index in found:
            continue
        job.report(index / len(wanted), "Matching firms")
        if (key := np.array(quote).tobytes()) not in repeats:
            try:
                repeats[key] = finder.match(quote)
            except NoMatchError as error:
                repeats[key] = NoMatchError(error.message)
        found[index] = repeats[key]
        if (now := time.monotonic()) > due:
            show([found[each] for each in range(index + 1)])
            due = time.monotonic() + max(REDRAW, 20 * (time.monotonic() - now))
    return [found[index] for index in range(len(wanted))]


def book(job: Job) -> Book:
    return book_of(job, match_all(reference(job)))


def book_of(job: Job, matches: Matches) -> Book:
    def report(done: float) -> None:
        job.report(done, "Pricing firms")

    weights, today = job.once(firms).weights, job.once(state)
    return Book(matches, weights, today, job.once(exact_credit), reference(job) is not job, report)


def same_firms(baseline: Job, changed: Job, *, fixed: bool) -> Book:
    """The baseline's firms in another economy, with their policies `fixed` or chosen again."""
    require_same_states(baseline, changed)
    held = replace(baseline.once(book), refusals={})
    if fixed:
        credit = pipeline.with_policies_fixed(baseline, changed).credit
        return replace(held, credit=_off_the_grid(credit))
    return replace(held, credit=changed.once(exact_credit), elsewhere=True)


def afresh(job: Job) -> Book:
    """The firms as matched in this economy, whatever the scenario says about keeping them."""
    if reference(job) is not job:
        job = Job(job.scenario.with_overrides({SAME_FIRMS: False}), job.monitor)
    return job.once(book)


def experiment(job: Job, held: Book, measure: Measure, *, crisis: bool = False) -> Experiment:
    """Over the portfolio's horizon, from today's state or from a crisis that begins now."""
    chain = held.credit.firm.economy.chain
    start = chain.onset if crisis and not chain.crises[held.state] else held.state
    months, paths, seed = (
        MONTHS * job.values.integer("portfolio.years"),
        job.values.integer("portfolio.paths"),
        job.values.integer("simulation.seed"),
    )

    def report(done: float) -> None:
        job.report(done, "Simulating defaults")

    return Experiment(held, measure, start, months, paths, seed, report)


def losses_today(job: Job) -> Outcomes:
    return outcomes(experiment(job, job.once(book), "actual"))


def losses_in_crisis(job: Job) -> Outcomes:
    return outcomes(experiment(job, job.once(book), "actual", crisis=True))


def quoted(job: Job) -> tuple[Match, Positions]:
    """The one firm of the `quote` section."""
    matched_in = reference(job)
    leverage, cds, volatility = (matched_in.values.number(key) for key in QUOTE_KEYS.values())
    spread = matched_in.values.number("credit.non_credit_spread")
    quote = Quote(leverage, cds - spread if cds else np.nan, volatility or np.nan)
    try:
        match = matched_in.once(matcher).match(quote)
    except NoMatchError as error:
        keys = " or ".join(QUOTE_KEYS[name] for name in quote.known)
        raise NoSolutionError(error.reason, f"{error} Change {keys}.") from None
    credit, today = job.once(pipeline.prices).credit, job.once(state)
    credit = Book([match], np.ones(1), today, credit, matched_in is not job).credit_of(match)
    return match, Positions(credit, today, np.array([match.x]), np.array([match.book_debt]))


def reading(values: Values, hints: Hints) -> Reading:
    return read_firms(values.text("data.firms"), hints).reading

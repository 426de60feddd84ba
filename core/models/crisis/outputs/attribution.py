"""How much of the mean five-year CDS rate each counterfactual removes, alone and as a share."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from math import comb

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import InputError, NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import side_by_side, stack_ratio
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Column, Row, Table, distinct_names
from crisislab.core.scenario import Counterfactual
from crisislab.core.spec.model import Policies
from crisislab.core.spec.parameters import Values
from crisislab.core.spec.units import Unit

from .. import pipeline
from .common import over_sample

MOST_PLAYERS = 6
"""Shapley shares need every combination: 63 runs in each mode."""
MODES: tuple[Policies, Policies] = ("fixed", "optimal")
REMOVED = Unit("%", 1, in_title=True)
COLUMNS = (
    Column(
        "fixed", "Policies fixed", REMOVED, "Removed by this change alone, if firms do not adapt."
    ),
    Column("optimal", "Firms adapt", REMOVED, "Removed by this change alone, once firms adapt."),
    Column(
        "shapley_fixed",
        "Shapley, fixed",
        REMOVED,
        "Its mean effect over all orders of the changes.",
    ),
    Column("shapley_optimal", "Shapley, adapt", REMOVED, "The same once firms adapt."),
)
NOTE = (
    "The changes overlap, so their own effects do not add up. A Shapley share is the mean of a "
    "change's effect over every order in which they could be made; the shares add up to the last "
    "row. A negative figure is a rise in the rate."
)
BLANK = np.full(1, np.nan)


class _Effects:
    """The percent of the baseline's rate that any combination of counterfactuals removes."""

    def __init__(self, job: Job, mode: Policies, expected: int) -> None:
        self._job, self._mode, self._expected = job, mode, expected
        self._baseline = job.once(pipeline.sample).moments(job.once(pipeline.prices).cds)[:, 0]
        self._known: dict[tuple[Counterfactual, ...], Array] = {(): np.zeros(1)}
        self.warnings: list[str] = []

    def of(self, changes: tuple[Counterfactual, ...]) -> Array:
        """A stack; blank if the combination has no solution."""
        if changes not in self._known:
            self._job.report(min(len(self._known) / self._expected, 1), f"Policies {self._mode}")
            try:
                rate, baseline = side_by_side([self._rate(changes), self._baseline]).T
                self._known[changes] = 100 * stack_ratio(baseline - rate, baseline)
            except (InputError, NoSolutionError) as error:
                self._known[changes] = BLANK
                names = " with ".join(each.name for each in changes)
                self.warnings.append(f"{names} has no solution with {self._mode} policies. {error}")
        return self._known[changes]

    def _rate(self, changes: tuple[Counterfactual, ...]) -> Array:
        overrides = Values({key: value for each in changes for key, value in each.set.items()})
        baseline = self._job
        # A job of its own, so that its arrays are freed before the next.
        changed = Job(baseline.scenario.under(replace(changes[0], set=overrides)), baseline.monitor)
        if self._mode == "fixed":
            cds = pipeline.with_policies_fixed(baseline, changed).cds
            return baseline.once(pipeline.sample).moments(cds)[:, 0]
        if len(changes) == 1 and (reason := changed.once(pipeline.why_simulated)):
            self.warnings.append(f"{changes[0].name}: {reason}")
        return changed.once(pipeline.sample).moments(changed.once(pipeline.prices).cds)[:, 0]

    def players(self, candidates: Sequence[Counterfactual]) -> tuple[Counterfactual, ...]:
        """The first few that set different keys and have a solution in every combination."""
        chosen: tuple[Counterfactual, ...] = ()
        for each in candidates:
            if len(chosen) < MOST_PLAYERS and not any(_overlap(each, other) for other in chosen):
                joined = (self.of((*others, each))[0] for others in _subsets(chosen))
                chosen += () if any(map(np.isnan, joined)) else (each,)
        return chosen

    def shapley(self, player: Counterfactual, players: tuple[Counterfactual, ...]) -> Array:
        """Σ over sets S of the others of [v(S with the player) − v(S)] / (n·C(n − 1, |S|))."""
        if player not in players:
            return BLANK
        count, sets = len(players), _subsets(players)
        weights = [
            1 / comb(count - 1, len(s) - 1) if player in s else -1 / comb(count - 1, len(s))
            for s in sets
        ]
        return side_by_side([self.of(each) for each in sets]) @ weights / count


def _subsets(players: tuple[Counterfactual, ...]) -> list[tuple[Counterfactual, ...]]:
    return [each for size in range(len(players) + 1) for each in combinations(players, size)]


def _overlap(first: Counterfactual, second: Counterfactual) -> bool:
    """Whether they set the same key, or one sets a list and the other an entry of it."""
    pairs = ((f"{a}.", f"{b}.") for a in first.set for b in second.set)
    return any(a.startswith(b) or b.startswith(a) for a, b in pairs)


def attribution(job: Job) -> Table:
    chosen = [each for each in job.scenario.counterfactuals if each.enabled]
    alone, shares, warnings = [], [], []
    left_out: dict[str, None] = {}
    for mode in MODES:
        effects = _Effects(job, mode, 2 ** min(len(chosen), MOST_PLAYERS))
        players = effects.players(chosen)
        alone.append(side_by_side([*(effects.of((each,)) for each in chosen), effects.of(players)]))
        shares.append(
            side_by_side(
                [*(effects.shapley(each, players) for each in chosen), effects.of(players)]
            )
        )
        warnings += effects.warnings
        left_out |= {each.name: None for each in chosen if each not in players}
    stack = side_by_side([*alone, *shares])

    names = tuple(distinct_names(each.label for each in chosen))
    keys = distinct_names([*(each.name.replace(".", "_") for each in chosen), "all"])
    rows = tuple(map(Row, keys, (*names, "All together")))
    notes = [NOTE if chosen else "This scenario has no counterfactuals to attribute the rate to."]
    if left_out:
        notes.append(
            f"Left out of the shares and of the last row, where blank: {', '.join(left_out)}. They "
            f"take the first {MOST_PLAYERS} that set different keys and can be solved together."
        )
    charts = tuple(
        Chart(
            title,
            "",
            "% removed",
            tuple(bars(COLUMNS[c].label, stack[0, :-1, c]) for c in columns),
            "bar",
            names,
        )
        for title, columns in (("Each change alone", (0, 1)), ("Shapley shares", (2, 3)))
        if chosen
    )
    table = Table(
        "Percent of the mean five-year CDS rate removed",
        rows,
        tuple(replace(column, is_difference=True) for column in COLUMNS),
        charts=charts,
        row_title="Counterfactual",
        notes=tuple(notes),
        warnings=tuple(warnings),
    )
    return over_sample(job, table, stack)

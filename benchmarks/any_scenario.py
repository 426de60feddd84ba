"""Seeded valid scenarios of any model, made from its declarations, and what must hold of them."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from crisislab.core import InputError, Scenario, Table, load
from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.results.comparable import MATURITIES
from crisislab.core.spec.parameters import Field, Value
from crisislab.core.spec.registry import find_model

Overrides = dict[str, Value]

SHRINK = 20
"""Each size of a sample is divided by this."""
SPREAD = 0.3
"""A moderate move is up to this share of a value's distance from zero or from its range's end."""
INSIDE = 1e-9
"""How near to the open end of a range a value goes."""
SLACK = 1e-4
"""Percent: a hundredth of a basis point, below any figure that is shown."""


def is_size(field: Field) -> bool:
    declared = field.parameter
    whole = field.is_numeric and declared.kind == "integer"
    return whole and declared.setting and not field.key.endswith(".seed")


def small(model: str) -> Scenario:
    """The paper's scenario with a small sample."""
    paper = load(find_model(model).scenario)
    sizes = {
        field.key: max(int(field.parameter.range.low), math.ceil(paper.get(field.key) / SHRINK))
        for field in paper.fields()
        if is_size(field)
    }
    return paper.with_overrides(sizes)


def moves(model: str, count: int, seed: int = 0) -> list[Overrides]:
    """Valid overrides that move every real number at once, and some choices and switches."""
    scenario, random, found = small(model), np.random.default_rng(seed), []
    while len(found) < count:
        drawn = {field.key: _moved(scenario, field, random) for field in scenario.fields()}
        found += _valid(scenario, [{k: v for k, v in drawn.items() if v != scenario.get(k)}])
    return found


def ends(model: str) -> list[Overrides]:
    """Valid overrides that each put one number at an end of its range; a size, at the lower."""
    scenario, found = small(model), []
    for field in scenario.fields():
        if field.is_numeric:
            allowed = field.parameter.range
            low = allowed.low + INSIDE * allowed.open_low
            high = allowed.high - INSIDE * allowed.open_high
            found += [{field.key: end} for end in ([low] if is_size(field) else [low, high])]
    return _valid(scenario, found)


def _moved(scenario: Scenario, field: Field, random: np.random.Generator) -> Value:
    declared, value = field.parameter, scenario.get(field.key)
    if field.is_numeric and declared.kind == "number":
        room = min(abs(value), value - declared.range.low, declared.range.high - value)
        return value + room * random.uniform(-SPREAD, SPREAD)
    options = {"switch": (False, True), "choice": declared.choices}.get(declared.kind)
    if options and field.is_scalar and random.random() < 0.5:
        return options[random.integers(len(options))]
    return value


def _valid(scenario: Scenario, candidates: list[Overrides]) -> list[Overrides]:
    kept = []
    for overrides in candidates:
        with suppress(InputError):
            scenario.with_overrides(overrides)
            kept.append(overrides)
    return kept


def solve(scenario: Scenario, monitor: Monitor | None = None) -> dict[str, Table]:
    job = Job(scenario, monitor)
    return {name: job.table(name) for name in (*scenario.declaration.headlines, "comparable")}


def blanks(table: Table) -> set[tuple[str, str]]:
    """The blank cells, but for those whose definition says when they are blank."""
    return {
        (row.key, column.key)
        for row, column, figure in table.results()
        if math.isnan(figure) and "blank" not in f"{row.help} {column.help}".lower()
    }


def breaches(tables: dict[str, Table], usual: dict[str, Table]) -> Iterator[str]:
    """What is amiss in the tables. `usual` are the paper's, whose blanks are blank by design."""
    for name, table in tables.items():
        explained = table.warnings or len(table.notes) > len(usual[name].notes)
        if not explained and (unexplained := blanks(table) - blanks(usual[name])):
            yield f"{name}: blank without a word: {sorted(unexplained)}"
        for row, column, figure in table.results():
            low, high = _bounds(row.key)
            if row.key.startswith("spread") and "negative" in " ".join(table.warnings):
                continue  # Lenders may recover more than the bond is worth, and the table says so.
            if figure < low - SLACK or figure > high + SLACK:
                yield f"{name}.{row.key}.{column.key} is {figure}"
    shared = {row.key: figure for row, _, figure in tables["comparable"].results()}
    chances = [shared.get(f"pd_{years}y", math.nan) for years in MATURITIES]
    if (np.diff([each for each in chances if not math.isnan(each)]) < -SLACK).any():
        yield f"default probabilities fall with maturity: {chances}"


def _bounds(row: str) -> tuple[float, float]:
    """Chances and losses lie between nothing and everything; a risky bond is worth no more than
    a safe one; and an option is worth at least its intrinsic value, so it has a volatility."""
    if re.fullmatch(r"(pd|lgd5?)_(\d+y|p|q)", row):
        return 0, 100
    if re.fullmatch(r"spread_(\d+y|perpetual)|(cds|iv|leverage)(_mean|_sd)?|q_over_p", row):
        return 0, math.inf
    return -math.inf, math.inf

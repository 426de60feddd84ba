"""Gathering the comparison with each paper as a report."""

import re
from collections.abc import Iterable, Iterator

from crisislab.core.engine.monitor import Monitor
from crisislab.core.engine.published import Figures, causes, papers_settings, published_figures
from crisislab.core.errors import InputError
from crisislab.core.export import Report
from crisislab.core.results.tables import Table
from crisislab.core.spec.registry import REGISTRY, find_model

from .cases import Outcomes, solve_cases
from .pairs import CLOSE, STANDARD_ERRORS, Pair, Place, pairs_of
from .reconciliation import reconciliation_table
from .tables import MARKS, place_table, summary_table

METHOD = (
    "A figure matches if ours is within the paper's rounding plus "
    f"{STANDARD_ERRORS} of our Monte Carlo standard errors (±, where we have one). It is "
    f"close if it is otherwise within {CLOSE:.0%}. Any other figure does not match, and is marked "
    f"{MARKS['differ']}; the reason follows its table, where it is known. The difference is ours "
    "less the paper's. Where a paper leaves out an input and we chose it to match a published "
    f"figure, that figure is marked {MARKS['inferred']} and left out of the counts, since its "
    "agreement is no evidence. Published figures enter no computation in any other way."
)


def replicate(models: Iterable[str] = (), *, monitor: Monitor | None = None) -> Report:
    """The published figures of these models, or of all, against ours.

    The table `summary` counts those that agree, and there is one table for each place in a paper.
    `MODEL-reconciliation` adds the known causes of a model's gaps one at a time. It comes first
    when one model is asked for, and otherwise after the summary.
    """
    asked = map(str.lower, [models] if isinstance(models, str) else models)
    names = [find_model(name).name for name in dict.fromkeys(asked)] or list(REGISTRY)
    places: list[Place] = []
    reconciliations = []
    for model in names:
        blocks = [b for b in published_figures(model) if b.scenario and not _needs_data(b)]
        blocks = [block.with_overrides(papers_settings(model)) for block in blocks]
        outcomes = solve_cases(blocks, monitor or Monitor())
        places += _places(model, outcomes)
        if causes(model):
            reconciliations.append(reconciliation_table(model, outcomes, monitor or Monitor()))
    if not places:
        raise InputError(f"No published figures are recorded for {' or '.join(names)}.")
    papers = "; ".join(f"{find_model(name).source} for {name}" for name in names)
    opening = f"Published figures against ours. They are from {papers}."
    first = [summary_table(places)]
    first = first + reconciliations if len(names) > 1 else reconciliations + first
    return Report(
        "Replication",
        {table.name: table for table in (*first, *map(place_table, places))},
        recipe={"command": "replicate", "models": names},
        preface=(opening, METHOD, *_left_out(names)),
    )


def _needs_data(block: Figures) -> bool:
    """Whether ours would be computed from a data file, which no shipped scenario names."""
    key = block.case.declaration.output(block.table).needs
    return bool(key) and not block.case.values.get(key)


def _left_out(models: Iterable[str]) -> Iterator[str]:
    places = dict.fromkeys(
        f"{model}, {block.place}"
        for model in models
        for block in published_figures(model)
        if block.scenario and _needs_data(block)
    )
    if places:
        yield f"Left out, as they need data that is not shipped: {'; '.join(places)}."


def _places(model: str, outcomes: Outcomes) -> Iterator[Place]:
    """Each place in the paper, with its figures against ours and what could not be solved."""
    for place in sorted({block.place for block, _ in outcomes}, key=_order):
        pairs: list[Pair] = []
        warnings: list[str] = []
        for block, outcome in outcomes:
            if block.place == place:
                pairs += pairs_of(block, outcome if isinstance(outcome, Table) else None)
                warnings += [] if isinstance(outcome, Table) else [outcome]
        yield Place(model, place, tuple(pairs), tuple(dict.fromkeys(warnings)))


def _order(place: str) -> tuple[bool, str]:
    """Tables before figures and sections, and Table 2 before Table 10."""
    return not place.startswith("Table"), re.sub(r"\d+", lambda n: n[0].zfill(4), place)

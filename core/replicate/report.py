"""Running each paper's cases, and gathering the comparison as a report."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..errors import InputError, NoSolutionError
from ..export import Report
from ..job import Job, Monitor
from ..models import REGISTRY, find_model
from ..published import Figures, published_figures
from ..tables import Table
from .pairs import CLOSE, STANDARD_ERRORS, Pair, pairs_of
from .tables import MARK, place_table, summary_table

METHOD = (
    "A figure matches if ours is within the paper's rounding plus "
    f"{STANDARD_ERRORS} of our Monte Carlo standard errors (±, where we have one). It is "
    f"close if it is otherwise within {CLOSE:.0%}. Any other does not match, and is marked {MARK}; "
    "the reason follows its table, where it is known. The difference is ours less the paper's. "
    "Published figures never enter a computation."
)


def replicate(models: Iterable[str] = (), *, monitor: Monitor | None = None) -> Report:
    """A table `summary`, then one for each place in the papers of these models, or of all."""
    names = [find_model(name).name for name in dict.fromkeys(models)] or list(REGISTRY)
    groups: dict[str, tuple[str, Sequence[Pair]]] = {}
    tables: dict[str, Table] = {}
    for model in names:
        for place, pairs, warnings in _places(model, monitor or Monitor()):
            name, title = re.sub(r"\W+", "-", f"{model} {place}".lower()), f"{model}: {place}"
            groups[name] = title, pairs
            tables[name] = replace(place_table(title, pairs, warnings), name=name)
    if not tables:
        raise InputError(f"No published figures are recorded for {' or '.join(names)}.")
    papers = "; ".join(f"{name}, {find_model(name).source}" for name in names)
    return Report(
        "Replication",
        {"summary": summary_table(groups), **tables},
        recipe={"command": "replicate", "models": names},
        preface=(f"The published figures of each model's paper against ours: {papers}.", METHOD),
    )


def _places(model: str, monitor: Monitor) -> Iterator[tuple[str, list[Pair], list[str]]]:
    """Each place in the paper, with its figures against ours and what could not be solved."""
    blocks = [block for block in published_figures(model) if block.scenario]
    outcomes = _outcomes(blocks, monitor)
    for place in dict.fromkeys(block.place for block in blocks):
        pairs, warnings = [], []
        for block, outcome in zip(blocks, outcomes, strict=True):
            if block.place == place:
                pairs += pairs_of(block, outcome if isinstance(outcome, Table) else None)
                warnings += [] if isinstance(outcome, Table) else [outcome]
        yield place, pairs, list(dict.fromkeys(warnings))


def _outcomes(blocks: Sequence[Figures], monitor: Monitor) -> list[Table | str]:
    """Our table for each block, or why there is none. One case is held in memory at a time."""
    outcomes: dict[int, Table | str] = {}
    for case in dict.fromkeys(block.case for block in blocks):

        def progress(_fraction: float, step: str, name: str = case.name) -> None:
            monitor.progress(len(outcomes) / len(blocks), f"{name}: {step}")

        job = Job(case, Monitor(progress, cancelled=monitor.cancelled))
        for index, block in enumerate(blocks):
            if block.case == case:
                try:
                    outcomes[index] = job.table(block.table)
                except NoSolutionError as error:
                    outcomes[index] = f"We find no solution for {case.name}. {error}"
    return [outcomes[index] for index in range(len(blocks))]

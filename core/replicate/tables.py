"""The tables of a replication: one for each table of a paper, and a count of what agrees."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..export.report import model_and_seed
from ..published import Figures
from ..tables import Column, Row, Table
from ..units import COUNT, Unit
from .pairs import CLOSE, Pair

COLUMNS = (
    Column("paper", "Paper"),
    Column("ours", "Ours"),
    Column("se", "±", role="se", of="ours"),
    Column("difference", "Difference"),
    Column("relative", "Relative", Unit("%", 1)),
)
COUNTS = (
    Column("figures", "Figures", COUNT),
    Column("match", "Match", COUNT),
    Column("close", "Close", COUNT),
    Column("differ", "Do not match", COUNT),
)
MARK = "≠"


def place_table(title: str, pairs: Sequence[Pair], warnings: Sequence[str]) -> Table:
    """Paper against ours, with a verdict and the reasons that are known."""
    cases = list(dict.fromkeys(_case(pair.block) for pair in pairs))
    rows = []
    for pair in pairs:
        key, label = f"{pair.row}.{pair.block.column}", pair.label
        if len(cases) > 1:
            case = _case(pair.block)
            key, label = f"{key}.{cases.index(case) + 1}", f"{label} [{cases.index(case) + 1}]"
        rows.append(Row(key, f"{MARK} {label}" if pair.verdict == "differ" else label, pair.unit))
    numbers = [(p.paper, p.ours, p.error, p.difference, 100 * p.relative) for p in pairs]
    sources = [f"[{n}] {case}" for n, case in enumerate(cases, start=1)] if cases[1:] else cases
    return Table(
        title,
        tuple(rows),
        COLUMNS,
        np.array(numbers),
        notes=(_verdict(pairs), *_reasons(pairs, cases), *sources),
        warnings=tuple(warnings),
    )


def summary_table(groups: Mapping[str, tuple[str, Sequence[Pair]]]) -> Table:
    """For each table's name, with its title and pairs, how many figures agree."""
    everything = [pair for _, pairs in groups.values() for pair in pairs]
    rows, values = [], []
    for name, (title, pairs) in {**groups, "all": ("All", everything)}.items():
        verdicts = Counter[str](pair.verdict for pair in pairs)
        rows.append(Row(name, title))
        values.append([len(pairs), *(verdicts[column.key] for column in COUNTS[1:])])
    return Table("Summary", tuple(rows), COUNTS, np.array(values), name="summary")


def _case(block: Figures) -> str:
    """The scenario behind our figures, as `crisislab run` takes it."""
    changes = ", ".join(f"{key} = {json.dumps(value)}" for key, value in block.set.items())
    scenario = f"{block.scenario} with {changes}" if changes else block.scenario
    return f"Ours: table {block.table} of the scenario {scenario} ({model_and_seed(block.case)})."


def _verdict(pairs: Sequence[Pair]) -> str:
    differing = sum(pair.verdict == "differ" for pair in pairs)
    if differing:
        verb = "does" if differing == 1 else "do"
        return f"{differing} of {len(pairs)} {verb} not match (marked {MARK})."
    if all(pair.verdict == "match" for pair in pairs):
        return "Every figure matches."
    return f"Every figure matches or is within {CLOSE:.0%}."


def _reasons(pairs: Sequence[Pair], cases: Sequence[str]) -> Iterator[str]:
    """Each note once, saying which figures it is about unless it is about all."""
    covered: dict[str, list[Figures]] = {}
    for pair in pairs:
        covered.setdefault(pair.block.note, []).append(pair.block)
    for note, blocks in covered.items():
        about = dict.fromkeys(
            f"[{cases.index(_case(block)) + 1}]" if cases[1:] else block.column for block in blocks
        )
        if note:
            yield f"{', '.join(about)}: {note}" if len(covered) > 1 else note

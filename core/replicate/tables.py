"""The tables of a replication: one for each table of a paper, and a count of what agrees."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from crisislab.core.engine.published import Figures
from crisislab.core.results.tables import Column, Row, Table, distinct_names
from crisislab.core.spec.units import COUNT, Unit

from .pairs import CLOSE, Pair, Place

ERROR = Column("se", "±", role="se", of="ours")
COLUMNS = (
    Column("paper", "Paper"),
    Column("ours", "Ours"),
    ERROR,
    Column("difference", "Difference"),
    Column("relative", "Relative", Unit("%", 1)),
)
COUNTS = (
    Column("figures", "Compared", COUNT, "The figures that no input was inferred from."),
    Column("match", "Match", COUNT),
    Column("close", "Close", COUNT),
    Column("differ", "Do not match", COUNT),
    Column("inferred", "Not counted", COUNT, "The figures that an input was inferred from."),
)
MARKS = {"differ": "≠", "inferred": "†"}


def place_table(place: Place) -> Table:
    """Paper against ours, with a verdict. Footnotes give each figure's case and known reason."""
    pairs = place.pairs
    several = len({_case(pair.block) for pair in pairs}) > 1
    remarks = [
        f"From {_case(p.block)}. {p.block.note}".strip() if several else p.block.note for p in pairs
    ]
    footnotes = list(dict.fromkeys(filter(None, remarks)))
    numbered = len(set(remarks)) > 1
    marks = {text: f"({n})" if numbered else "" for n, text in enumerate(footnotes, start=1)}
    keys = distinct_names(f"{p.block.table}.{p.row}.{p.block.column}" for p in pairs)
    rows = tuple(
        Row(key, _label(pair, marks.get(remark, "")), pair.unit)
        for key, pair, remark in zip(keys, pairs, remarks, strict=True)
    )
    values = np.array([(p.paper, p.ours, p.error, p.difference, 100 * p.relative) for p in pairs])
    sampled = not np.isnan(values[:, COLUMNS.index(ERROR)]).all()
    kept = [index for index, column in enumerate(COLUMNS) if sampled or column != ERROR]
    verdict = _verdict(pairs) + ("" if several else f" Ours are from {_case(pairs[0].block)}.")
    return Table(
        f"{place.model}: {place.title}",
        rows,
        tuple(COLUMNS[index] for index in kept),
        values[:, kept],
        notes=(verdict, *(f"{mark} {text}".strip() for text, mark in marks.items())),
        warnings=place.warnings,
        name=place.name,
    )


def summary_table(places: Sequence[Place]) -> Table:
    """How many figures agree: for each model, under it for each place, and last in all."""
    groups: dict[Row, Sequence[Place]] = {}
    for model in dict.fromkeys(place.model for place in places):
        own = groups[Row(model, model)] = [place for place in places if place.model == model]
        groups |= {Row(place.name, f"  {place.title}"): [place] for place in own}
    groups[Row("all", "All")] = places
    values = [counts(pair for place in group for pair in place.pairs) for group in groups.values()]
    return Table("Summary", tuple(groups), COUNTS, np.array(values), name="summary")


def counts(pairs: Iterable[Pair]) -> list[int]:
    """The numbers under `COUNTS`."""
    verdicts = Counter[str](pair.verdict for pair in pairs)
    compared = verdicts.total() - verdicts["inferred"]
    return [compared, *(verdicts[column.key] for column in COUNTS[1:])]


def _label(pair: Pair, footnote: str) -> str:
    return " ".join(filter(None, (MARKS.get(pair.verdict), pair.label, footnote)))


def _case(block: Figures) -> str:
    """The scenario behind our figures."""
    changes = ", ".join(f"{key} = {json.dumps(value)}" for key, value in block.set.items())
    seed = block.case.seed
    scenario = f"the scenario {block.scenario}" + ("" if seed is None else f" (seed {seed})")
    return f"{scenario} with {changes}" if changes else scenario


def _verdict(pairs: Sequence[Pair]) -> str:
    compared, matching, _, differing, inferred = counts(pairs)
    sentences = []
    if inferred:
        figures = "figure" if inferred == 1 else f"{inferred} figures"
        mark = MARKS["inferred"]
        sentences.append(f"An input was inferred from the {figures} marked {mark}: not counted.")
    every = "Every other figure" if inferred else "Every figure"
    if differing:
        verb = "does" if differing == 1 else "do"
        sentences.append(f"{differing} of {compared} {verb} not match (marked {MARKS['differ']}).")
    elif matching < compared:
        sentences.append(f"{every} matches or is within {CLOSE:.0%}.")
    elif compared:
        sentences.append(f"{every} matches.")
    return " ".join(sentences)

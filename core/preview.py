"""How a data file is read, as tables, before anything is computed from it."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from .engine.job import Job, Result
from .errors import InputError, Problem, suggest
from .estimation.panel_data import read_panel
from .numerics.arrays import Array
from .results.tables import Column, Row, Table
from .scenario import Scenario, load
from .spec.data_fits import DATED, NAMED, DataFile
from .spec.model import Model
from .spec.registry import REGISTRY, find_model
from .spec.units import COUNT, NUMBER, PERCENT_AS_BP, Unit
from .tabular import DATE, Hints, Wanted
from .tabular.headers import says
from .tabular.layout import find_layout
from .tabular.reading import Figures, Reading

PANEL = DataFile(
    kind="panel",
    label="A panel of firms",
    key="estimation.data",
    hints="estimation.hints",
    read="",
    signs=(DATED, f"{NAMED}|ret|lev|cds"),
)
ESTIMATION_KINDS = {"data": PANEL.kind, "consumption": "consumption", "curves": "firms"}
COMMON_HEADERS = ("firm", "leverage", "consumption", "spread", "cds", "return", "ret")
MOST_UNUSED = 12
SUMMARY = (
    Column("figures", "Figures", COUNT, "How many values are used."),
    Column("gaps", "Gaps", COUNT, "How many rows, or firm-months, have no value."),
    *(
        Column(key, label, help="Over all the values, in the unit beside the variable's name.")
        for key, label in {"mean": "Mean", "sd": "S.d.", "min": "Min", "max": "Max"}.items()
    ),
)


def kinds() -> dict[str, tuple[Model, DataFile]]:
    """Every kind of file by its name, with the model that reads it."""
    models = [find_model(name) for name in REGISTRY]
    found = {file.kind: (model, file) for model in models for file in model.data_files}
    return {**found, PANEL.kind: (next(model for model in models if model.panel_fit), PANEL)}


@dataclass(frozen=True)
class Preview:
    """A file, and what the user has said of it."""

    path: str
    kind: str = ""
    """If it is empty, the headers tell it."""
    hints: str = ""
    place: str = ""
    """The key or the option that holds the hints."""
    population: str = ""
    scenario: Scenario | None = None
    """The scenario that names the file, if one does."""

    def with_hint(self, hint: str) -> Self:
        return replace(self, hints="; ".join(filter(None, (self.hints, hint))))

    def result(self) -> Result:
        hints, known = Hints.parse(self.hints, self.place), kinds()
        kind = self.kind or _guess(Path(self.path), hints)
        if kind not in known:
            raise InputError(Problem(f"No file is read as {kind!r}.", fix=suggest(kind, known)))
        model, file = known[kind]
        is_own = self.scenario is not None and self.scenario.model == model.name
        scenario = self.scenario if self.scenario and is_own else load(model.scenario)
        reading = self._reading(scenario, file, hints)
        assert reading
        notes = [f"Hints: {self.hints}."] * bool(self.hints)
        if not self.kind:
            others = ", ".join(name for name in known if name != kind)
            notes.append(f"The headers suggest the kind {kind}. The other kinds are {others}.")
        tables = {"variables": _variables(reading, file, notes), "rows": _first_rows(reading)}
        recipe = {"command": "data", "file": os.path.abspath(self.path), "kind": kind}  # noqa: PTH100
        recipe |= {"hints": self.hints, "population": self.population}
        titled = replace(scenario, title=f"How {Path(self.path).name} is read")
        return Result(titled, {n: replace(t, name=n) for n, t in tables.items()}, recipe=recipe)

    def _reading(self, scenario: Scenario, file: DataFile, hints: Hints) -> Reading | None:
        model, files = scenario.declaration, {file.key: self.path}
        if self.population and file.kind != "consumption":
            raise InputError("A population goes only with a file of consumption.")
        if file is PANEL and model.panel_fit:
            return read_panel(self.path, model.panel_fit.variables, hints).reading
        if self.population:
            files["data.population"] = self.population
        job = Job(scenario.with_overrides(files))
        reading: Reading | None = job.declared(file.read)(job.values, hints)
        return reading


def named_files(scenario: Scenario) -> list[Preview]:
    """The data files that the scenario names, with their hints."""
    values, section = scenario.values, scenario.estimation
    found = [
        Preview(path, file.kind, values.text(file.hints), file.hints, scenario=scenario)
        for file in scenario.declaration.data_files
        if (path := values.text(file.key))
    ]
    hints, population = (str(section.get(key, "")) for key in ("hints", "population"))
    return found + [
        Preview(str(section[key]), kind, hints, PANEL.hints, population, scenario)
        for key, kind in ESTIMATION_KINDS.items()
        if section.get(key)
    ]


def _guess(path: Path, hints: Hints) -> str:
    """The first kind whose signs the headers show. Where dates head the columns, the cells of the
    first few columns are headers too."""
    layout = find_layout(path, [DATE, *map(Wanted, COMMON_HEADERS)], hints, top_only=True)
    words = [layout.title, *layout.headers[:200]]
    if layout.across:
        words += (str(cell) for column in layout.columns[:4] for cell in column.head(200))
    text = " | ".join(words[1:])
    for kind, (_, file) in kinds().items():
        shown = f"{words[0]} | {text}" if kind == "consumption" else text
        if all(says(shown, sign.lstrip("!")) != sign.startswith("!") for sign in file.signs):
            return kind
    fix = f"Name its kind, with --as: {', '.join(kinds())}."
    raise InputError(Problem("The headers do not show what this file is.", fix=fix, file=str(path)))


def _label(figures: Figures) -> str:
    return figures.name.replace("_", " ")


def _unit(figures: Figures) -> Unit:
    """Spreads are shown in basis points, as the market quotes them."""
    is_spread = figures.unit == "%" and figures.name.startswith(("cds", "spread"))
    unit = PERCENT_AS_BP if is_spread else Unit(figures.unit)
    return replace(unit, decimals=NUMBER.decimals)


def _variables(reading: Reading, file: DataFile, more: list[str]) -> Table:
    rows = tuple(Row(f.name, _label(f), _unit(f), f"From {f.origin}.") for f in reading.figures)
    return Table(
        file.label,
        rows,
        SUMMARY,
        np.array([_summary(each.values) for each in reading.figures]),
        row_title="Variable",
        notes=(*_account(reading), *more),
        warnings=reading.warnings,
    )


def _summary(values: Array) -> list[float]:
    known = values[~np.isnan(values)]
    if not len(known):
        return [0, len(values), *[np.nan] * 4]
    sd = known.std() if len(known) > 1 else np.nan
    return [len(known), len(values) - len(known), known.mean(), sd, known.min(), known.max()]


def _account(reading: Reading) -> Iterator[str]:
    yield " ".join((f"The file is {reading.format}.", *reading.keys))
    yield from (f"{each.name} is from {each.origin}." for each in reading.figures)
    if reading.dates is not None:
        yield _span(reading.dates)
    if unused := reading.unused:
        more = f" and {len(unused) - MOST_UNUSED:,} more" * (len(unused) > MOST_UNUSED)
        yield f"Not used: {', '.join(unused[:MOST_UNUSED])}{more}."
    yield from reading.notes


def _span(dates: np.ndarray) -> str:
    months = np.unique(dates.astype("datetime64[M]"))
    steps = np.diff(months).astype(int)
    span = f"The dates run from {dates.min()} to {dates.max()}"
    if not len(steps) or (steps == steps.min()).all():
        return f"{span}, with no period missing."
    missing, first = np.sum(steps // steps.min() - 1), months[np.argmax(steps > steps.min())]
    return f"{span}. Periods with no row at all: {missing:,}, the first after {first}."


def _first_rows(reading: Reading) -> Table:
    count = len(reading.labels)
    return Table(
        "The first rows, as read",
        tuple(Row(f"row_{at}", label) for at, label in enumerate(reading.labels, start=1)),
        tuple(Column(each.name, _label(each), _unit(each)) for each in reading.figures),
        np.column_stack([each.values[:count] for each in reading.figures]),
    )

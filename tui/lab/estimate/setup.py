"""An estimation as it is being set up in the lab."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from crisislab.core.errors import InputError, Problem
from crisislab.core.estimation import section_edits
from crisislab.core.estimation.section import Section, read_section
from crisislab.core.results.tables import Row
from crisislab.core.scenario import Scenario
from crisislab.core.scenario.syntax import ESTIMATION_FILES, parse_value
from crisislab.core.spec.units import NUMBER, Unit


@dataclass(frozen=True)
class Setup:
    """A scenario whose `[estimation]` section is being edited. Invalid edits raise `InputError`."""

    scenario: Scenario
    rows: Mapping[str, Row] = field(default_factory=dict)
    """The label and unit of each target whose table has been computed."""

    @cached_property
    def section(self) -> Section:
        return read_section(self.scenario)

    @property
    def file(self) -> str:
        return next(iter(self.section.sources.values()), "")

    @property
    def free(self) -> Mapping[str, tuple[float, float]]:
        """The section's free parameters or, if it names only a data file, the model's defaults."""
        model, known = self.scenario.declaration, {f.key for f in self.scenario.fields()}
        fit = model.fits.get(next(iter(self.section.sources), ""))
        if self.section.free or not (fit and (self.section.curves or known >= fit.free.keys())):
            return self.section.free
        return self._with(free=[key for key in fit.free if key in known]).section.free

    def unit(self, cell: str) -> Unit:
        return (self.rows[cell].unit if cell in self.rows else None) or NUMBER

    def knowing(self, rows: tuple[Row, ...]) -> Self:
        return replace(self, rows={**self.rows, **{row.key: row for row in rows}})

    def with_bounds(self, key: str, text: str) -> Self:
        """Free a parameter between the two numbers in `text`. Empty text fixes it again."""
        free: dict[str, object] = {name: list(ends) for name, ends in self.free.items()}
        free[key] = [parse_value(end.rstrip(",")) for end in text.replace(" to ", " ").split()]
        if free[key] and len(text.replace(" to ", " ").split()) != 2:
            raise InputError(Problem("Expected two numbers.", fix="Write them as 0.5 to 2."))
        return self._with(free={name: ends for name, ends in free.items() if ends} or None)

    def with_target(self, cell: str, text: str) -> Self:
        """Set a target from `text`, in the displayed unit. Empty text removes the target."""
        unit, targets = self.unit(cell), dict[str, object](self.section.targets)
        value = parse_value(text.strip().removesuffix(unit.shown))
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        targets[cell] = float(f"{value / unit.scale:.12g}") if is_number else value
        kept = {name: each for name, each in targets.items() if each != "" and not _is_nan(each)}
        if text.strip() and cell not in kept:
            raise InputError(Problem("Expected a number."))
        if kept.keys() == self.section.targets.keys():
            return self._with(targets=kept)
        return self._checked(section_edits.with_targets(self.scenario, kept))

    def with_file(self, kind: str, path: Path | None) -> Self:
        """Use a firm panel (`kind` is `data`), `consumption` or `curves`. None removes the file."""
        if path is None:
            return self._with(**dict.fromkeys((*ESTIMATION_FILES, "hints")))
        return self._checked(section_edits.with_file(self._with(hints=None).scenario, kind, path))

    def with_hint(self, hint: str) -> Self:
        return self._checked(section_edits.with_hint(self.scenario, hint))

    def with_other_search(self) -> Self:
        return self._with(search="local" if self.section.search == "global" else "global")

    def _with(self, **changes: object) -> Self:
        return self._checked(section_edits.with_estimation(self.scenario, changes))

    def _checked(self, scenario: Scenario) -> Self:
        read_section(scenario)
        return replace(self, scenario=scenario)


def _is_nan(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)

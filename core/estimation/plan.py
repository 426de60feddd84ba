"""An estimation ready to run: free parameters, targets and weights that are checked together."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from crisislab.core.errors import InputError, NoSolutionError, suggest
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.inference import optimal_root
from crisislab.core.numerics.least_squares import Box
from crisislab.core.scenario import Scenario
from crisislab.core.spec.parameters import Value

from .data_targets import Source, read_source
from .moments import Moments
from .section import Section, placed, read_section, usual_bounds

SYMMETRY_TOLERANCE = 1e-6
"""Correlations may be asymmetric by this much, so that a matrix rounded in print is accepted."""


MATCH_TOLERANCE = 1e-6
"""A target that is not simulated is matched once its relative error is at most this."""


@dataclass(frozen=True, eq=False)
class Plan:
    """The problem of minimising g'Wg = |Rg|² within the box, where g = model's cells − targets."""

    scenario: Scenario
    section: Section
    keys: tuple[str, ...]
    box: Box
    targets: Moments
    weights: str
    data_size: Mapping[str, int]
    """The settings that make a simulation the size of the data, where that is known."""

    @property
    def start(self) -> Array:
        """The scenario's own values, moved inside the bounds."""
        given = np.array([self.scenario.get(key) for key in self.keys], dtype=float)
        return np.clip(given, self.box.lower, self.box.upper)

    @property
    def like_data(self) -> dict[str, Value]:
        """The settings of a simulated sample like the data, whatever the objective's method."""
        fit = self.scenario.declaration.panel_fit
        return {**self.data_size, **fit.simulating} if fit and self.data_size else {}

    @property
    def sizes(self) -> Array:
        """The denominators of relative errors: |target|, or 1 for a target of zero."""
        return np.where(self.targets.values == 0, 1.0, np.abs(self.targets.values))

    @property
    def is_exact(self) -> bool:
        """Whether the problem is exactly identified, with as many targets as parameters."""
        return len(self.keys) == len(self.targets.cells) and not self.section.curves

    def missed(self, cells: Array, noise: Array | float) -> NDArray[np.bool_]:
        """Whether each cell's error exceeds both the tolerance and its simulation noise."""
        return abs(cells - self.targets.values) > np.maximum(MATCH_TOLERANCE * self.sizes, noise)

    def root(self) -> Array:
        """R, where the weighting matrix is W = R'R. With Ω the covariance of the targets, W is

            optimal    Ω⁻¹
            diagonal   diag(1 / Ω_ii)
            relative   diag(1 / target_i²)
            equal      the identity; for means of market quotes, diag(the number of quotes)

        `model` weights start as `diagonal`; the search replaces them once it has simulated samples.
        """
        covariance = self.targets.covariance
        if covariance is None or self.weights in ("relative", "equal"):
            counts = (
                np.ones(len(self.sizes)) if self.targets.counts is None else self.targets.counts
            )
            return np.diag(np.sqrt(counts) / (self.sizes if self.weights == "relative" else 1))
        return optimal_root(
            covariance if self.weights == "optimal" else np.diag(np.diag(covariance))
        )

    def scenario_at(self, point: Array) -> Scenario:
        return self.scenario.with_overrides(dict(zip(self.keys, point.tolist(), strict=True)))


def make_plan(scenario: Scenario) -> Plan:
    """Read the scenario's `[estimation]` section and its data, or raise `InputError`."""
    section = read_section(scenario)
    source = read_source(scenario, section)
    scenario = source.scenario if source else scenario
    targets = _targets(scenario, section, source)
    free = dict(section.free) or _usual_free(scenario, source)
    # Curves identify few parameters however many they are, and so their report gives ranges.
    if len(free) > len(targets.cells) and not section.curves:
        message = (
            f"There are more free parameters ({len(free)}) than targets ({len(targets.cells)})."
        )
        raise InputError(
            placed(scenario, "free", message, "Free fewer parameters, or add targets.")
        )
    weights = section.weights or _usual_weights(scenario, section, targets)
    if targets.covariance is None and weights in ("optimal", "diagonal"):
        message = f"{weights.capitalize()} weights need the covariance of the targets."
        raise InputError(placed(scenario, "weights", message, "Give it, or their standard_errors."))
    # A typed target comes from another sample, whose size is not known.
    size = source.size if source and set(targets.cells) <= set(source.possible) else {}
    if weights == "model" and not (size and section.samples > 2 * len(targets.cells)):
        message = (
            "Model weights need every target to come from a panel, and more than twice as many "
            "samples as targets."
        )
        raise InputError(placed(scenario, "weights", message, "Give data, or raise samples."))
    box = Box(*np.array(list(free.values()), dtype=float).T)
    return Plan(scenario, section, tuple(free), box, targets, weights, size)


def _usual_weights(scenario: Scenario, section: Section, targets: Moments) -> str:
    """A short panel measures the correlations of its moments badly, and a J test that leans on
    them rejects too often. A scenario that simulates keeps them, so that a seed keeps its fit."""
    if targets.covariance is None:
        return "equal" if section.curves else "relative"
    fit = scenario.declaration.panel_fit
    if section.data and fit and any(scenario.get(k) != v for k, v in fit.simulating.items()):
        return "diagonal"
    return "optimal"


def check_estimation(scenario: Scenario) -> None:
    """Raise `InputError` for any fault of the section that shows without solving the model.

    A section may leave its targets, or its free parameters, to the command line.
    """
    section = read_section(scenario)
    if section.sources or (section.free and _has_values(section)):
        make_plan(scenario)


def _has_values(section: Section) -> bool:
    return any(not math.isnan(value) for value in section.targets.values())


def _usual_free(scenario: Scenario, source: Source | None) -> dict[str, tuple[float, float]]:
    known = {each.key for each in scenario.fields()}
    if source and source.moments.counts is not None:  # A chain may be given as a matrix.
        return {key: usual_bounds(scenario, key) for key in source.free if key in known}
    if not source or not known >= source.free.keys():
        fix = "Under [estimation.free], give each as KEY = [lowest, highest]."
        raise InputError(placed(scenario, "free", "No parameter is free.", fix))
    return {key: usual_bounds(scenario, key) for key in source.free}


def _targets(scenario: Scenario, section: Section, source: Source | None) -> Moments:
    if not source:
        if not section.targets:
            fix = "Name a data file, or list them under [estimation.targets] as TABLE.ROW = VALUE."
            raise InputError(placed(scenario, "targets", "There are no targets.", fix))
        return _typed(scenario, section, tuple(section.targets))
    found = source.moments
    chosen = found.select([c for c in section.targets or found.cells if c in found.cells])
    others = tuple(cell for cell in section.targets if cell not in source.possible)
    if not others:
        return chosen
    if section.curves:
        message, fix = "A fit to curves takes all its targets from the file.", "Leave this out."
        raise InputError(placed(scenario, f"targets.{others[0]}", message, fix))
    typed = _typed(scenario, section, others)
    if typed.covariance is None:
        message = f"The target {others[0]} is not in the data, so it needs a standard error."
        raise InputError(placed(scenario, "standard_errors", message, "Give one."))
    return replace(
        chosen,
        cells=chosen.cells + others,
        values=np.append(chosen.values, typed.values),
        covariance=linalg.block_diag(chosen.covariance, typed.covariance),
        notes=(
            *chosen.notes,
            "Targets that were entered directly are treated as independent of the data.",
        ),
    )


def _typed(scenario: Scenario, section: Section, cells: tuple[str, ...]) -> Moments:
    for cell in cells:
        if math.isnan(section.targets[cell]):
            fix = "Give it one, or name a data file that has it."
            raise InputError(placed(scenario, f"targets.{cell}", "This target has no value.", fix))
    values = np.array([section.targets[cell] for cell in cells])
    if section.covariance and section.standard_errors:
        message = "This key and standard_errors are alternatives."
        raise InputError(placed(scenario, "covariance", message, "Keep one of them."))
    if section.covariance:
        return Moments(cells, values, _covariance(scenario, section, len(cells)))
    if section.standard_errors:
        notes = ("The targets' errors are treated as independent.",) if len(cells) > 1 else ()
        return Moments(cells, values, np.diag(_errors(scenario, section, cells) ** 2), notes)
    return Moments(cells, values)


def _errors(scenario: Scenario, section: Section, cells: tuple[str, ...]) -> Array:
    given = section.standard_errors
    for cell in given.keys() - section.targets.keys():
        fix = suggest(cell, section.targets)
        raise InputError(placed(scenario, f"standard_errors.{cell}", "This is not a target.", fix))
    if missing := [cell for cell in cells if cell not in given]:
        message = f"There is no standard error for {', '.join(missing)}."
        raise InputError(placed(scenario, "standard_errors", message, "Give one for each target."))
    return np.array([given[cell] for cell in cells])


def _covariance(scenario: Scenario, section: Section, count: int) -> Array:
    def fault(message: str, fix: str) -> InputError:
        return InputError(placed(scenario, "covariance", message, fix))

    if {len(section.covariance), *map(len, section.covariance)} != {count}:
        fix = "Give a row and a column for each target, in their order."
        raise fault(f"Expected {count} rows of {count} numbers.", fix)
    matrix = np.array(section.covariance)
    scale = np.sqrt(np.abs(np.outer(np.diag(matrix), np.diag(matrix))))
    if (np.abs(matrix - matrix.T) > SYMMETRY_TOLERANCE * scale).any():
        raise fault("The matrix is not symmetric.", "Make its rows equal its columns.")
    try:
        optimal_root(matrix)
    except NoSolutionError as error:
        fix = "Give more digits, or leave out a target that the others imply."
        raise fault("The matrix is not positive definite.", fix) from error
    return (matrix + matrix.T) / 2

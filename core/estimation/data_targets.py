"""Computing target moments from the data file that the `[estimation]` section names."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from crisislab.core.errors import InputError, NoSolutionError, Problem
from crisislab.core.scenario import Scenario
from crisislab.core.spec.data_fits import Bounds, ConsumptionFit, CurveFit, PanelFit
from crisislab.core.spec.parameters import Value
from crisislab.core.tabular import Hints, read_consumption
from crisislab.core.tabular.firms import read_firms

from .consumption_targets import consumption_moments
from .curve_targets import curve_moments
from .moments import Moments
from .panel_data import PanelData, read_panel
from .panel_moments import panel_moments
from .section import Section, placed

HINTS = "estimation.hints (--hint)"
FIRMS_TOLERANCE = 1.5
"""The user is warned if the simulated and observed numbers of firms differ by a larger factor,
since the number of firms affects the volatility of the market return.
"""


@dataclass(frozen=True, eq=False)
class Source:
    """What a data file gives an estimation."""

    scenario: Scenario
    """The scenario, with any parameters that the data set directly."""
    moments: Moments
    free: Bounds
    """The model's usual free parameters for such data."""
    possible: tuple[str, ...]
    """Every cell that a file of this kind can give."""
    size: Mapping[str, int] = field(default_factory=dict)
    """For a panel, the settings that give a simulation the same length and number of firms."""


def read_source(scenario: Scenario, section: Section) -> Source | None:
    """The panel, the consumption series or the curves, if the section names any."""
    model, hints = scenario.declaration, Hints.parse(section.hints, HINTS)
    if section.curves and len(section.sources) > 1:
        message = f"This key and {next(iter(section.sources))} are alternatives."
        raise InputError(placed(scenario, "curves", message, "Keep one of them."))
    if section.data and section.consumption:
        fix = "Fit the consumption first, and then the fitted scenario to the panel."
        raise InputError(
            placed(scenario, "consumption", "This key and data are alternatives.", fix)
        )
    for name in ("population", "years"):
        if getattr(section, name) and not section.consumption:
            message, fix = "This key needs a consumption series.", "Name one, or leave this out."
            raise InputError(placed(scenario, name, message, fix))
    if section.data and model.panel_fit:
        return _panel(scenario, section, model.panel_fit, hints)
    if section.consumption and model.consumption_fit:
        return _consumption(scenario, section, model.consumption_fit, hints)
    if section.curves and model.curve_fit:
        return _curves(scenario, section, model.curve_fit)
    if section.sources:
        message = f"The {model.name} model cannot take targets from this kind of file."
        fix = "Give the targets' values under [estimation.targets]."
        if own := [output for output in model.outputs if output.needs]:
            names = ", ".join(output.name for output in own)
            fix += f" Or set {own[0].needs} to the file, and run the tables {names}."
        raise InputError(placed(scenario, next(iter(section.sources)), message, fix))
    return None


def _panel(scenario: Scenario, section: Section, fit: PanelFit, hints: Hints) -> Source:
    panel = read_panel(section.data, fit.variables, hints)
    try:
        moments = panel_moments(panel, section.lags)
    except NoSolutionError as error:
        fix = "Give more firms or months, or leave out a column that repeats another."
        raise InputError(Problem(error.message, fix=fix, file=section.data)) from error
    warnings = [
        f"The panel has no figures for {each.name}, so its moments are not targeted. If the "
        f'figures are under another header, give the hint "{each.name} = HEADER".'
        for each in fit.variables
        if each not in panel.values and not hints.get(each.name)
    ]
    warnings = [*panel.warnings, *warnings, *_market_warnings(panel, scenario, fit)]
    possible = tuple(c for v in fit.variables for c in (v.mean, v.sd, v.market_sd) if c)
    months = len(np.unique(panel.months))
    size = {
        fit.length: round(months / fit.months_each),
        fit.firms: round(len(panel.months) / months),
    }
    return Source(scenario, replace(moments, warnings=tuple(warnings)), fit.free, possible, size)


def _market_warnings(panel: PanelData, scenario: Scenario, fit: PanelFit) -> list[str]:
    simulated = scenario.values.integer(fit.firms)
    returns = [rates for each, rates in panel.values.items() if each.market_sd]
    months = panel.months[~np.isnan(returns[0])] if returns else panel.months[:0]
    firms = len(months) / max(len(np.unique(months)), 1)
    if not firms or 1 / FIRMS_TOLERANCE <= firms / simulated <= FIRMS_TOLERANCE:
        return []
    # Naming the number of firms alone would also switch to a simulation.
    kept = "".join(
        f', and {key} to "{scenario.get(key)}"'
        for key, value in fit.simulating.items()
        if scenario.get(key) != value and key not in scenario.origins
    )
    return [
        f"The panel has about {firms:.0f} firms per month and the model has {simulated}, so "
        f"their markets are not equally diversified. Set {fit.firms} to {firms:.0f}{kept}."
    ]


def _curves(scenario: Scenario, section: Section, fit: CurveFit) -> Source:
    own = scenario.values.text(fit.hints) if scenario.get(fit.firms) == section.curves else ""
    hints = "; ".join(filter(None, (own, section.hints * (section.hints not in own))))
    firms = read_firms(section.curves, Hints.parse(hints, HINTS))
    moments = curve_moments(firms, fit, section.curves)
    settings: dict[str, Value] = {fit.firms: section.curves, fit.hints: hints, **fit.afresh}
    if not np.isnan([firms.leverage, firms.volatility]).all():
        settings |= fit.on_rate_alone
    return Source(scenario.with_overrides(settings), moments, fit.free, moments.cells)


def _consumption(scenario: Scenario, section: Section, fit: ConsumptionFit, hints: Hints) -> Source:
    read = read_consumption(section.consumption, hints, section.population)
    scenario, moments = consumption_moments(scenario, section, fit, read)
    return Source(scenario, moments, fit.free, fit.cells)

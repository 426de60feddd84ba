"""What a consumption series gives an estimation: its calm years' moments, and the crisis state."""

from dataclasses import replace

from crisislab.core.errors import InputError
from crisislab.core.scenario import Scenario
from crisislab.core.spec.data_fits import ConsumptionFit
from crisislab.core.tabular import Consumption

from .consumption import (
    CRISIS_FALL,
    FEWEST_YEARS,
    Annual,
    Decline,
    declines,
    growth_moments,
    mean_crisis,
)
from .moments import Moments
from .section import Section, placed


def consumption_moments(
    scenario: Scenario, section: Section, fit: ConsumptionFit, read: Consumption
) -> tuple[Scenario, Moments]:
    """The scenario with the values that the series sets directly, and the moments to match."""
    series, notes, warnings = Annual.of(read), list(read.notes), list(read.warnings)
    crises = series.crises() if section.crises else []
    calm = series.between(*section.years) if section.years else series
    if crises and not section.years:
        calm, note = _calm_years(series)
        notes.append(f"{note} To choose others, set years (--years).")
    if crises and crises[-1].years[-1] == series.years[-1]:
        warnings.append(
            f"The crisis of {crises[-1].span} is unfinished: consumption is still falling when the "
            "series ends. Its length and depth are not known, so it does not set the crisis state."
        )
        series = series.between(series.years[0], crises[-1].years[0])
    try:
        moments = growth_moments(calm, fit.cells, section.lags)
    except InputError as error:
        raise InputError(replace(error.problems[0], file=section.consumption)) from error
    if section.crises:
        found = declines(read, calm)
        scenario, on_crises = _with_crises(scenario, series, fit)
        scenario, on_decline = _with_decline(scenario, found, fit.worst_fall)
        notes += filter(None, (on_crises, on_decline))
        warnings += _brief_dip(scenario, found[0], calm, fit.worst_fall)
    warnings += (
        f"The fitted years include the crisis of {each.span}: simulate a sample that has crises, "
        "or choose other years."
        for each in calm.crises()
    )
    return scenario, replace(moments, notes=(*notes, *moments.notes), warnings=tuple(warnings))


def _calm_years(series: Annual) -> tuple[Annual, str]:
    spells = series.calm_spells()
    if len(spells[-1].growth) >= FEWEST_YEARS:
        return spells[-1], "All years since the last crisis are matched."
    longest = max(spells, key=lambda each: len(each.years))
    return longest, f"The longest run of years without a crisis is matched: {longest.span}."


def _with_crises(scenario: Scenario, series: Annual, fit: ConsumptionFit) -> tuple[Scenario, str]:
    if not series.crises():
        note = f"No finished peak-to-trough decline reaches {CRISIS_FALL:.0%}"
        return scenario, f"{note}; the crisis state is kept."
    crisis = mean_crisis(series)
    values = {key: float(f"{value:.6g}") for key, value in fit.crisis_state(crisis).items()}
    spans = ", ".join(each.span for each in series.crises())
    try:
        scenario = scenario.with_overrides(values)
    except InputError as error:
        message = f"The crisis of {spans} cannot be put into this scenario ({error.problems[0]})"
        fix = "Set crises = false to keep its crisis state."
        raise InputError(placed(scenario, "consumption", message, fix)) from error
    listed = ", ".join(f"{key} = {value:.4g}" for key, value in values.items())
    return scenario, (
        f"The crisis state is set from {spans} ({crisis.months:.0f} months, a peak-to-trough "
        f"decline of {crisis.fall:.1%}, {crisis.share:.1%} of all years) and then held fixed: "
        f"{listed}."
    )


def _with_decline(scenario: Scenario, found: list[Decline], key: str) -> tuple[Scenario, str]:
    """Raise the simulated sample's largest decline to the data's largest lasting one.

    It is never lowered, because a short or annual series understates the decline in a long sample.
    """
    fall = max(each.depth for each in found if not each.is_brief)
    if fall <= scenario.values.number(key):
        return scenario, ""
    note = f"{key} is set to {fall:.2%}, the largest peak-to-trough decline in the fitted years."
    return scenario.with_overrides({key: round(fall, 4)}), note


def _brief_dip(scenario: Scenario, deepest: Decline, calm: Annual, key: str) -> list[str]:
    if not deepest.is_brief or round(deepest.depth, 4) <= scenario.values.number(key):
        return []
    first, last, year = calm.years[0], calm.years[-1], deepest.year
    others = f"{first}:{year - 1}" if year - first > last - year else f"{year + 1}:{last}"
    return [
        f"Consumption dipped by {deepest.depth:.1%} in {year}, but most of that was gone within a "
        f"year. The model's declines last, so the dip does not set {key}; it does enter the "
        f"moments of growth. To count it as a decline, set {key} to {deepest.depth:.4f}. To leave "
        f"it out, set years (--years {others})."
    ]

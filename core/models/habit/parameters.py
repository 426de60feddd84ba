"""The parameters of the habit model, and the rules that tie them together."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from crisislab.core.errors import Problem, suggest
from crisislab.core.models.common.parameters import SEED, TIME_PREFERENCE, count
from crisislab.core.spec.parameters import Parameter, Range, Values
from crisislab.core.spec.readings import Reading

MOST_RATINGS = 25
"""The limit allows more rating notches than any agency has."""
NAMES = "ratings.names"

_annual = partial(Parameter, unit="annual")
_reversion = partial(_annual, label="Mean reversion", range=Range(0, 5), step=0.01)
_intensity = partial(_annual, shape="list", entries=NAMES, range=Range(0, 1))
_setting = partial(Parameter, setting=True)
_text = partial(_setting, kind="text", default="")
_file = partial(_setting, kind="file", default="")

CONSUMPTION = (
    _annual(
        key="consumption.drift",
        label="Drift",
        symbol="μ",
        help="Expected consumption growth in the absence of disasters.",
        range=Range(-0.2, 0.2),
        step=0.001,
    ),
    _annual(
        key="consumption.volatility",
        label="Volatility",
        symbol="σ",
        help="Volatility of consumption growth in the absence of disasters.",
        range=Range(0.001, 0.2),
        step=0.001,
    ),
    _annual(
        key="consumption.disaster_rate",
        reading=Reading("rate", "once in"),
        label="Disaster rate",
        symbol="λ",
        help="Intensity of disasters.",
        range=Range(0, 1),
        step=0.001,
    ),
    Parameter(
        key="consumption.disaster_size",
        label="Disaster size",
        symbol="J",
        help="The jump in log consumption; −0.1625 is a decline of 15%.",
        range=Range(-1, 0),
        step=0.005,
    ),
)

HABIT = (
    replace(TIME_PREFERENCE, symbol="ρ", step=0.002),
    Parameter(
        key="habit.mean_risk_aversion",
        label="Mean risk aversion",
        symbol="γ̄",
        help="The mean of risk aversion γ, which is one over the surplus ratio S.",
        range=Range(1, 1000),
        step=0.5,
    ),
    Parameter(
        key="habit.least_risk_aversion",
        label="Min. risk aversion",
        symbol="β",
        help="The lower bound on risk aversion.",
        range=Range(1, 1000),
        step=0.5,
    ),
    _reversion(key="habit.reversion", symbol="k", help="How fast risk aversion returns to γ̄."),
    Parameter(
        key="habit.sensitivity",
        label="Sensitivity",
        symbol="α",
        help="How strongly γ − β rises, in proportion, when consumption falls.",
        range=Range(0, 200),
        step=1,
    ),
)

LOSS = (
    Parameter(
        key="loss.mean",
        label="Mean loss",
        symbol="L̄",
        help="The mean share of face value lost in default.",
        range=Range(0, 1),
        step=0.01,
    ),
    _reversion(key="loss.reversion", symbol="kL", help="How fast the loss rate returns to L̄."),
    Parameter(
        key="loss.sensitivity",
        label="Sensitivity",
        symbol="αL",
        help="How much the loss rate rises for each unit decline in log consumption.",
        range=Range(0, 20),
        step=0.1,
    ),
    Parameter(
        key="loss.recovery",
        label="Recovery rule",
        help="face-value pays 1 − L at default; terminal pays it at maturity, with that day's L.",
        kind="choice",
        choices=("face-value", "terminal"),
        default="face-value",
    ),
)

RATINGS = (
    _text(
        key=NAMES,
        label="Ratings",
        help="The names of the rating classes.",
        shape="list",
        default=("Aaa", "Baa"),
    ),
    _intensity(
        key="ratings.systematic_intensity",
        label="Systematic",
        symbol="λs",
        help="Intensity of the defaults that come with a disaster; at most the disaster rate.",
    ),
    _intensity(
        key="ratings.idiosyncratic_intensity",
        label="Idiosyncratic",
        symbol="λi",
        help="Intensity of the defaults that come at any other time.",
        step=0.0001,
    ),
)

VIEW = (
    _setting(
        key="view.maturity",
        label="Maturity",
        symbol="τ",
        unit="years",
        help="Maturity of the zero-coupon bonds, unless a table states another.",
        range=Range(0.01, 50),
        default=5.0,
        step=1,
    ),
    _text(
        key="view.rating",
        label="Rating",
        help="The rating that tables focus on; if empty, the last in the list.",
    ),
    _text(
        key="view.reference",
        label="Reference rating",
        help="The spread gap is measured against this rating; if empty, the first in the list.",
    ),
    _setting(
        key="view.surplus",
        label="Surplus ratio",
        symbol="S",
        help="The surplus ratio at which the state table is priced; at most 1/β.",
        range=Range(1e-6, 1),
        default=0.03,
        step=0.001,
    ),
    _setting(
        key="view.loss",
        label="Loss rate",
        symbol="L",
        help="The loss rate at which the state table is priced.",
        range=Range(-1, 3),
        default=0.586,
        step=0.02,
    ),
)

SIMULATION = (
    count(
        "simulation.years",
        "Years",
        "Size of the sample from the stationary distribution.",
        Range(10_000, 4_000_000),
        default=200_000,
        step=50_000,
    ),
    _setting(
        key="simulation.steps_per_year",
        label="Steps per year",
        help="Number of time steps in each simulated year.",
        kind="integer",
        range=Range(4, 104),
        default=12,
    ),
    count(
        "simulation.burn_in_multiple",
        "Burn-in, × 1/k",
        "The burn-in lasts this many times 1/k years, where k is the slowest rate of reversion.",
        Range(1, 100),
        default=10,
        step=1,
    ),
    count(
        "simulation.path_years",
        "Years of the path",
        "Length of the sample path.",
        Range(1, 1000),
        default=120,
        step=10,
    ),
    SEED,
)

DATA = (
    _file(
        key="data.consumption",
        label="Consumption file",
        example="invented-consumption.csv",
        help="Dated levels of real consumption: annual, quarterly or monthly.",
    ),
    _file(
        key="data.population",
        label="Population file",
        help="Dated population, if the consumption file is not per capita and has no population.",
    ),
    _text(
        key="data.consumption_hints",
        label="Consumption hints",
        help="How to read the consumption and population files, such as: dates = day-first.",
    ),
    _file(
        key="data.spreads",
        label="Spread file",
        help="Dated market spreads: a column named spread, or a column of yields for each rating.",
    ),
    _text(
        key="data.spread_hints",
        label="Spread hints",
        help="How to read the spread file, such as: spread = Gap; spread.unit = bp.",
    ),
    _setting(
        key="data.expected_growth",
        label="Expected growth",
        help="The mean subtracted from growth to give a shock: the sample's or the model's.",
        kind="choice",
        choices=("sample", "model"),
        default="sample",
    ),
    _setting(
        key="data.shocks",
        label="Shocks",
        help="Whether a period's shock moves risk aversion as one jump or as a diffusion.",
        kind="choice",
        choices=("jump", "diffusion"),
        default="jump",
    ),
)

PARAMETERS = (*CONSUMPTION, *HABIT, *LOSS, *RATINGS, *VIEW, *SIMULATION, *DATA)


def check(values: Values) -> Iterator[Problem]:
    mean, least = (values.number(f"habit.{end}_risk_aversion") for end in ("mean", "least"))
    if mean < least:
        message = f"Mean risk aversion, {mean:g}, is below its floor, {least:g}."
        yield Problem(message, "habit.mean_risk_aversion", "Lower habit.least_risk_aversion.")
    names, rate = values.texts(NAMES), values.number("consumption.disaster_rate")
    if len(names) > MOST_RATINGS:
        yield Problem(f"There are {len(names)} ratings; the limit is {MOST_RATINGS}.", NAMES)
    for name, intensity in zip(names, values.numbers("ratings.systematic_intensity"), strict=True):
        if intensity > rate:
            yield Problem(
                f"{name} has an annual systematic default intensity of {intensity:g}, "
                f"but consumption.disaster_rate is only {rate:g}.",
                "ratings.systematic_intensity",
                "Move the excess to ratings.idiosyncratic_intensity.",
            )
    for key in ("view.rating", "view.reference"):
        chosen = values.text(key)
        if chosen and chosen.casefold() not in map(str.casefold, names):
            yield Problem(f"There is no rating {chosen!r}.", key, suggest(chosen, names))

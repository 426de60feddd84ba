"""The parameters of a user's own firms."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from crisislab.core.errors import Problem
from crisislab.core.models.common.parameters import count
from crisislab.core.spec.parameters import Parameter, Range, Value, Values

SAME_FIRMS, MATCHED_AT = "portfolio.same_firms", "portfolio.matched_at"
ATTACHMENTS = "portfolio.attachments"
MOST_TRANCHES = 20

PORTFOLIO = (
    Parameter(
        key="data.firms",
        label="File of firms",
        example="invented-firms.csv",
        help="A file with a row for each firm: its leverage, equity volatility or CDS rates.",
        kind="file",
        default="",
        setting=True,
    ),
    Parameter(
        key="data.hints",
        label="Hints",
        help="How to read that file, where it is ambiguous: cds_5y.unit = bp; firm = Issuer.",
        kind="text",
        default="",
        setting=True,
    ),
    Parameter(
        key=SAME_FIRMS,
        label="Keep the same firms",
        help="If on, edits reprice the same firms; if off, the firms are matched afresh.",
        kind="switch",
        default=False,
        setting=True,
    ),
    Parameter(
        key=MATCHED_AT,
        label="Matched at",
        help="The values at which the same firms were matched. Edits fill this in.",
        kind="text",
        default="",
        setting=True,
    ),
    Parameter(
        key="portfolio.match_on",
        label="Match on",
        help="all uses every figure of a firm; cds uses only its five-year rate, where it has one.",
        kind="choice",
        choices=("all", "cds"),
        default="all",
        setting=True,
    ),
    count(
        "portfolio.years",
        "Horizon, years",
        "The horizon of losses, and the maturity of tranches.",
        Range(1, 10),
        default=5,
        step=1,
    ),
    Parameter(
        key=ATTACHMENTS,
        label="Attachments",
        help="The shares of the portfolio lost at which one tranche ends and the next begins.",
        shape="list",
        range=Range(0, 100),
        default=(0.03, 0.07, 0.15),
        setting=True,
    ),
    count(
        "portfolio.paths",
        "Paths",
        "Simulated paths of the economy, for each column of losses.",
        Range(200, 2 * 10**6),
        default=30_000,
        step=10_000,
    ),
)


def tranche_edges(values: Values) -> tuple[float, ...]:
    """From 0 to 1. If any attachment is above 1, they are all in percent."""
    given = values.numbers(ATTACHMENTS)
    scale = 100 if max(given, default=0) > 1 else 1
    return (0.0, *(each / scale for each in given if 0 < each < scale), 1.0)


def is_economic(key: str) -> bool:
    return key.startswith(("preferences.", "consumption.", "earnings.", "firm.", "credit."))


def matched_at(values: Values) -> dict[str, Any]:
    """The overrides that give the economy in which the firms were matched."""
    if not values.switch(SAME_FIRMS):
        return {}
    pairs = (each.partition("=") for each in values.text(MATCHED_AT).split(";") if each.strip())
    return {key.strip(): json.loads(value) for key, _, value in pairs}


def remember_matching(before: Values, after: Values) -> Mapping[str, Value]:
    """While the same firms are kept, note the earlier value of whatever an edit changes."""
    if not after.switch(SAME_FIRMS):
        return {MATCHED_AT: ""}
    earlier = {key: value for key, value in before.items() if is_economic(key)} | matched_at(after)
    written = {key: json.dumps(value) for key, value in earlier.items()}
    changed = (
        f"{key} = {text}" for key, text in written.items() if text != json.dumps(after.get(key))
    )
    return {MATCHED_AT: "; ".join(changed)}


def check_portfolio(values: Values) -> Iterator[Problem]:
    given = values.numbers(ATTACHMENTS)
    if list(given) != sorted(set(given)) or len(given) > MOST_TRANCHES:
        fix = f"Give up to {MOST_TRANCHES}, such as [0.03, 0.07, 0.15]."
        yield Problem("The attachments must rise from one to the next.", ATTACHMENTS, fix)
    try:
        matched_at(values)
    except (ValueError, RecursionError):
        fix = 'Write "preferences.eis = 1.5; firm.bankruptcy_cost = 0.25", or leave it empty.'
        yield Problem("This is not a list of values.", MATCHED_AT, fix)

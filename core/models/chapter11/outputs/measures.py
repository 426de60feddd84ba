"""Comparisons of one firm with another, as rows that several tables share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from crisislab.core.numerics.arrays import Array
from crisislab.core.results.tables import Row
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP, Unit

from ..credit import spread
from ..firms import Firms
from ..policy import Policy

CHANGE = Unit("%", 3)
COUPON_NOTE = (
    "Each comparison is the percentage by which the first firm's figure exceeds the second's, when "
    "both pay the plain firm's optimal coupon."
)


@dataclass(frozen=True)
class Measure:
    """A table row, with the function that computes its value in each state."""

    row: Row
    compute: Callable[[Firms], Array]
    one_state: bool = False
    """Whether the measure is defined only in a boom."""


class ComparedFirm(NamedTuple):
    """One of the two firms in a comparison."""

    key: str
    label: str
    description: str
    policy: Callable[[Firms], Policy]


def _without_floor(firms: Firms) -> Policy:
    return firms.changed({"chapter11.creditors_floor": False}).voluntary


PLAIN = ComparedFirm("plain", "plain", "the firm without Chapter 11", lambda firms: firms.plain)
BEST = ComparedFirm("first_best", "best", "the first best", lambda firms: firms.first_best)
VOLUNTARY = ComparedFirm("voluntary", "Ch. 11", "voluntary filing", lambda firms: firms.voluntary)
NO_FLOOR = ComparedFirm(
    "no_floor", "no floor", "voluntary filing with no creditors' floor", _without_floor
)
SWAP = ComparedFirm("swap", "swap", "a debt-equity swap", lambda firms: firms.swap)

QUANTITIES: dict[str, tuple[str, Callable[[Firms, Policy], Array]]] = {
    "value": ("Firm value", lambda firms, policy: firms.at_plain_coupon(policy).value),
    "equity": ("Equity", lambda firms, policy: firms.at_plain_coupon(policy).equity),
    "yield": ("Bond yield", lambda firms, policy: firms.at_plain_coupon(policy).bond_yield),
    "boundary": ("Default boundary", lambda _, policy: policy.boundary),
}


def versus(side: ComparedFirm, base: ComparedFirm, quantity: str = "value") -> Measure:
    """The percentage by which a quantity is greater for one firm than for another."""
    name, find = QUANTITIES[quantity]
    row = Row(
        f"{quantity}_{side.key}_vs_{base.key}",
        f"{side.label[0].upper()}{side.label[1:]}/{base.label}: {quantity}",
        CHANGE,
        f"{name}: percentage change from {base.description} to {side.description}.",
    )
    return Measure(row, lambda f: 100 * (find(f, side.policy(f)) / find(f, base.policy(f)) - 1))


def always_boom(measure: Measure, key: str, label: str) -> Measure:
    """The same measure in an economy that has no recessions."""
    row = Row(key, label, measure.row.unit, f"In a permanent boom. {measure.row.help}")
    return Measure(row, lambda firms: measure.compute(firms.always_boom()), one_state=True)


def _against_leland(firms: Firms) -> Array:
    """The percentage by which the voluntary firm's value exceeds that of Leland's (1994) firm.

    The two are in different economies, so each value is divided by its own unlevered value.
    """

    def per_unit_of_assets(each: Firms, policy: Policy) -> Array:
        return each.at_plain_coupon(policy).value / policy.firm.multiple

    leland = firms.always_boom()
    voluntary = per_unit_of_assets(firms, firms.voluntary)
    return 100 * (voluntary / per_unit_of_assets(leland, leland.plain) - 1)


def priority_violation(policy: Policy) -> Array:
    """The violation of absolute priority: equity's percentage of firm value at filing.

    It is 100 S_B/(S_B + D_B), or zero if both are zero. Equation (B.6.2) of the paper.
    """
    equity, debt = policy.at_boundary("equity"), policy.at_boundary("debt")
    return 100 * equity / (equity + debt + (equity == 0))


VS_LELAND = Measure(
    Row(
        "value_voluntary_vs_leland",
        "Ch. 11/Leland: value",
        CHANGE,
        "Firm value per unit of unlevered value with voluntary filing, in a boom, as a change from "
        "the plain firm's in a permanent boom (Leland, 1994).",
    ),
    _against_leland,
    one_state=True,
)
APR_VIOLATION = Measure(
    Row(
        "apr_violation",
        "APR violation",
        PERCENT,
        "Violation of the absolute priority rule: shareholders' share of firm value at filing.",
    ),
    lambda firms: priority_violation(firms.voluntary),
)
SWAP_SPREAD = Measure(
    Row(
        "swap_spread",
        "Swap spread",
        PERCENT_AS_BP,
        "Spread of the firm that can swap debt for equity, at the plain firm's optimal coupon.",
    ),
    lambda firms: 100 * spread(firms.swap, firms.at_plain_coupon(firms.swap)),
)

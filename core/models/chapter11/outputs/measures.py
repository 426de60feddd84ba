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
    "Each comparison is the first firm's figure over the second's, less one, with both paying the "
    "plain firm's optimal coupon."
)


@dataclass(frozen=True)
class Measure:
    """A row, and how to find its number in each state."""

    row: Row
    compute: Callable[[Firms], Array]
    one_state: bool = False
    """Whether only the boom's number means anything."""


class Side(NamedTuple):
    """One of the two firms in a comparison."""

    key: str
    label: str
    description: str
    policy: Callable[[Firms], Policy]


def _without_floor(firms: Firms) -> Policy:
    return firms.changed({"chapter11.creditors_floor": False}).voluntary


PLAIN = Side("plain", "plain", "the firm without Chapter 11", lambda firms: firms.plain)
BEST = Side("first_best", "best", "the first best", lambda firms: firms.first_best)
VOLUNTARY = Side("voluntary", "Ch. 11", "voluntary filing", lambda firms: firms.voluntary)
NO_FLOOR = Side("no_floor", "no floor", "voluntary filing with no creditors' floor", _without_floor)
SWAP = Side("swap", "swap", "a debt-equity swap", lambda firms: firms.swap)

QUANTITIES: dict[str, tuple[str, Callable[[Firms, Policy], Array]]] = {
    "value": ("Firm value", lambda firms, policy: firms.compared(policy).value),
    "equity": ("Equity", lambda firms, policy: firms.compared(policy).equity),
    "yield": ("Bond yield", lambda firms, policy: firms.compared(policy).bond_yield),
    "boundary": ("Default boundary", lambda _, policy: policy.boundary),
}


def versus(side: Side, base: Side, quantity: str = "value") -> Measure:
    """The percentage by which a quantity is greater for one firm than for another."""
    name, find = QUANTITIES[quantity]
    row = Row(
        f"{quantity}_{side.key}_vs_{base.key}",
        f"{side.label[0].upper()}{side.label[1:]}/{base.label}: {quantity}",
        CHANGE,
        f"{name} with {side.description}, as a change from {base.description}.",
    )
    return Measure(row, lambda f: 100 * (find(f, side.policy(f)) / find(f, base.policy(f)) - 1))


def always_boom(measure: Measure, key: str, label: str) -> Measure:
    """The same measure in an economy that has no recessions."""
    row = Row(key, label, measure.row.unit, f"In a boom that lasts for ever. {measure.row.help}")
    return Measure(row, lambda firms: measure.compute(firms.always_boom()), one_state=True)


def _against_leland(firms: Firms) -> Array:
    def per_unit_of_assets(world: Firms, policy: Policy) -> Array:
        return world.compared(policy).value / policy.firm.multiple

    leland = firms.always_boom()
    ours, his = per_unit_of_assets(firms, firms.voluntary), per_unit_of_assets(leland, leland.plain)
    return 100 * (ours / his - 1)


def priority_violation(policy: Policy) -> Array:
    """S_B/v_B in percent, (B.6.2). It is zero where nothing is left for anyone."""
    equity, debt = policy.at_boundary("equity"), policy.at_boundary("debt")
    return 100 * equity / (equity + debt + (equity == 0))


VS_LELAND = Measure(
    Row(
        "value_voluntary_vs_leland",
        "Ch. 11/Leland: value",
        CHANGE,
        "Firm value per unit of unlevered value with voluntary filing, in a boom, as a change from "
        "the plain firm's in a boom that lasts for ever (Leland, 1994).",
    ),
    _against_leland,
    one_state=True,
)
APR_VIOLATION = Measure(
    Row(
        "apr_violation",
        "APR violation",
        PERCENT,
        "Violation of absolute priority: shareholders' part of firm value at filing.",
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
    lambda firms: 100 * spread(firms.swap, firms.compared(firms.swap)),
)

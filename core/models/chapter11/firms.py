"""The four firms that a scenario compares, each solved when it is first needed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from crisislab.core.errors import NoSolutionError
from crisislab.core.models.twostate.economy import Economy
from crisislab.core.models.twostate.parameters import ECONOMY, FIRM, STATES
from crisislab.core.models.twostate.static import solve_firm
from crisislab.core.numerics.memo import remember
from crisislab.core.spec.parameters import Value, Values

from . import search
from .filing import Proceeding
from .parameters import PARAMETERS
from .policy import Issue, Policy, liquidating, swapping

CACHE_SIZE = 256
"""This many solutions, of a few kilobytes each, cover every comparative static of a scenario."""
MIN_RATE = 1e-6
"""Values after filing divide by r and δ, and become inaccurate if either is smaller than this."""


@dataclass(frozen=True)
class Firms:
    """One firm under four ways of resolving default: plain, voluntary, first best and swap."""

    values: Values

    def changed(self, changes: Mapping[str, Value]) -> Firms:
        return Firms(Values({**self.values, **changes}))

    def with_recession(self, key: str, number: float) -> Firms:
        """These firms with another value of a by-state parameter in recession."""
        return self.changed({key: (number, self.values.numbers(key)[1])})

    def always_boom(self) -> Firms:
        """The same firms in an economy with one state, a permanent boom.

        The plain firm is then that of Leland (1994), and the voluntary firm is that of Broadie,
        Chernov and Sundaresan (2007).
        """
        keys = (each.key for each in PARAMETERS if each.entries == STATES)
        return self.changed({key: (self.values.numbers(key)[1],) * 2 for key in keys})

    @property
    def economy(self) -> Economy:
        return self.plain.firm.economy

    @property
    def plain(self) -> Policy:
        """The firm without Chapter 11, which is liquidated when shareholders default."""
        keys = (each.key for each in (*ECONOMY, *FIRM))
        return _solved(_plain, Values({key: self.values[key] for key in keys}))

    @property
    def voluntary(self) -> Policy:
        """The firm whose shareholders file for Chapter 11 when that maximises equity."""
        if not self.values.switch("chapter11.available"):
            return self.plain
        floor = self.values.switch("chapter11.creditors_floor")
        return _solved(search.voluntary, self.plain, self.proceedings(), floor)

    @property
    def first_best(self) -> Policy:
        """The firm that files when that maximises firm value. It never shifts risk."""
        if not self.values.switch("chapter11.available"):
            return self.plain
        unshifted = self.changed({"chapter11.risk_shift": 1.0})
        return _solved(search.first_best, self.plain, unshifted.proceedings())

    @property
    def swap(self) -> Policy:
        """The firm that swaps its debt for equity instead of filing."""
        return _solved(swapping, self.plain, self.values.number("swap.bargaining_power"))

    def at_plain_coupon(self, policy: Policy) -> Issue:
        """A firm's issue at the plain firm's optimal coupons, at which all values are compared."""
        return policy.issue(self.plain.optimum.coupon)

    def proceedings(self) -> tuple[Proceeding, ...]:
        """The parameters that apply after a voluntary filing in each state.

        The paper omits the payout rate δ. It is either the earnings yield or r less the
        risk-neutral drift of earnings, as `chapter11.payout` says.
        """
        values, firm, pricing = self.values, self.plain.firm, self.economy.pricing
        keeps_drift = values.text("chapter11.payout") == "drift"
        payout = pricing.rate - pricing.drift if keeps_drift else self.economy.earnings_yield
        grace = values.number("chapter11.grace_period") * values.switch("chapter11.available")
        cases = tuple(
            Proceeding(
                rate=float(pricing.rate[i]),
                payout=float(payout[i]),
                volatility=float(pricing.vol[i] * values.number("chapter11.risk_shift")),
                tax=float(firm.tax),
                recovery=float(firm.recovery[i]),
                distress_cost=float(values.numbers("chapter11.distress_cost")[i]),
                debt_service=float(values.number("chapter11.debt_service")),
                grace_period=float(grace),
            )
            for i in range(2)
        )
        if grace > 0:
            for state, case in zip(STATES, cases, strict=True):
                _require_finite_values(state, case)
        return cases


def _require_finite_values(state: str, case: Proceeding) -> None:
    frozen = "The state never changes after a filing, so"
    if case.rate < MIN_RATE:
        raise NoSolutionError(
            "rate-not-positive",
            f"{frozen} the risk-free rate must be positive in each; in a {state} it is "
            f"{case.rate:.3%}. Raise time preference or consumption growth.",
        )
    if case.payout < MIN_RATE:
        raise NoSolutionError(
            "payout-not-positive",
            f"{frozen} the payout of assets must be positive in each; in a {state} it is "
            f"{case.payout:.3%}. Lower the drift of earnings.",
        )


def _plain(values: Values) -> Policy:
    return liquidating(solve_firm(values))


def _solved(solve: Callable[..., Policy], *arguments: Any) -> Policy:
    outcome = _outcome(solve, *arguments)
    if isinstance(outcome, Policy):
        return outcome
    raise NoSolutionError(*outcome)


@remember(CACHE_SIZE)
def _outcome(solve: Callable[..., Policy], *arguments: Any) -> Policy | tuple[str, str]:
    """The policy, or the reason and message of its refusal.

    Refusals are cached too, since every cell of a table may ask for the same firm.
    """
    try:
        return solve(*arguments)
    except NoSolutionError as error:
        return error.reason, error.message

"""Every quantity as a function of the belief. One with no finite price is blank, with a warning."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Series, series
from crisislab.core.spec.parameters import Values
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

from ..economy import Economy
from ..firm import Firm, value_claims
from ..pricing import Kernel, Stream, solve_kernel
from .quantities import QUANTITIES

BELIEFS = np.linspace(0, 1, 101)
"""Curves are drawn at these beliefs."""
BELIEF_AXIS = "Belief that growth is high"
NEGATIVE_SPREAD = -1e-9
"""A spread below this is truly negative, rather than zero with rounding error."""
PRINTED = (
    "The firm is valued by the formulas as printed: its figures are not arbitrage-free prices."
)


@dataclass(frozen=True)
class Curves:
    """Quantities at each of `BELIEFS`, followed by their values at the selected belief."""

    numbers: dict[str, Array]
    warnings: tuple[str, ...] = ()

    def __or__(self, other: "Curves") -> "Curves":
        return Curves(self.numbers | other.numbers, (*self.warnings, *other.warnings))

    def __getitem__(self, key: str) -> Array:
        """The quantity in its table unit; blank if it has no price."""
        scale = 100 if QUANTITIES[key].unit in (PERCENT, PERCENT_AS_BP) else 1
        return scale * self.numbers.get(key, np.full(len(BELIEFS) + 1, np.nan))

    def at_selected_belief(self, key: str) -> float:
        return float(self[key][-1])

    def series(self, key: str, label: str) -> Series:
        """The quantity as a chart series, in its display unit."""
        unit = QUANTITIES[key].unit
        return series(label, BELIEFS, self[key][:-1] * (unit.scale if unit else 1))


def economy_curves(job: Job) -> Curves:
    return _with_and_without_liquidity(job, _economy)


def index_curves(job: Job) -> Curves:
    return _with_and_without_liquidity(job, _index)


def firm_curves(job: Job) -> Curves:
    """The firm's curves. The spread's liquidity part is its excess over `spread_alone`."""
    curves = _with_and_without_liquidity(job, _firm)
    if "spread_alone" not in curves.numbers:
        return curves
    part = curves.numbers["spread"] - curves.numbers["spread_alone"]
    return curves | Curves({"spread_liquidity": part})


def all_curves(job: Job) -> Curves:
    """The economy, and the index and the firm where they have prices."""
    curves = job.once(economy_curves)
    for step, name in ((index_curves, "index"), (firm_curves, "firm")):
        try:
            curves |= job.once(step)
        except NoSolutionError as error:
            curves |= Curves({}, (f"The {name}'s figures are blank. {error}",))
    return Curves(curves.numbers, tuple(dict.fromkeys(curves.warnings)))


def _with_and_without_liquidity(
    job: Job, measure: Callable[[Kernel, Values, Array], Curves]
) -> Curves:
    """The curves, and under keys that end in `_alone` those of the consumption-only economy."""
    economy = Economy.read(job.values)
    beliefs = np.append(BELIEFS, job.values.number("view.belief"))
    curves = measure(solve_kernel(economy), job.values, beliefs)
    job.report(0.5, "Consumption only")
    try:
        alone = measure(solve_kernel(economy.consumption_only()), job.values, beliefs)
    except NoSolutionError as error:
        return curves | Curves({}, (f"The consumption-only figures are blank. {error}",))
    return curves | Curves({f"{key}_alone": curve for key, curve in alone.numbers.items()})


def _economy(kernel: Kernel, _values: Values, beliefs: Array) -> Curves:
    economy, at = kernel.economy, kernel.grid.at(beliefs)
    consumption = Stream(economy.growth, (economy.volatility, 0.0, 0.0))
    returns = kernel.returns(
        consumption, kernel.require_resolved(kernel.wealth), kernel.wealth, beliefs
    )
    numbers = {
        "long_run_belief": np.full_like(beliefs, economy.long_run_belief),
        "short_rate": at @ kernel.short_rate,
        "wealth": at @ kernel.wealth,
        "consumption_price": at @ kernel.risk_prices[0],
        "liquidity_price": at @ kernel.risk_prices[1],
        "premium": returns.premium,
        "premium_liquidity": returns.premia[1],
        "volatility": returns.volatility,
        "volatility_liquidity": returns.loadings[1],
    }
    return Curves(numbers)


def _index(kernel: Kernel, values: Values, beliefs: Array) -> Curves:
    dividend = Stream.dividend(values)
    price = kernel.multiple(dividend, "dividends", "infinite-dividends")
    returns = kernel.returns(dividend, price, price, beliefs)
    return Curves({"index_premium": returns.premium, "index_volatility": returns.volatility})


def _firm(kernel: Kernel, values: Values, beliefs: Array) -> Curves:
    """The firm's figures. Its spread is c/D − 1/F, which is zero if it cannot default."""
    firm, at = Firm.read(values), kernel.grid.at(beliefs)
    claims = value_claims(kernel, firm)
    debt, equity, perpetuity = at @ claims.debt, at @ claims.equity, at @ claims.perpetuity
    solvent = np.where(equity > 0, 1.0, np.nan)
    returns = kernel.returns(firm.stream, claims.equity, claims.equity_exposure, beliefs)
    numbers = {
        "spread": firm.coupon / debt - 1 / perpetuity,
        "spread_over_rate": firm.coupon / debt - at @ kernel.short_rate,
        "levered_premium": solvent * returns.premium,
        "leverage": debt / (debt + solvent * equity),
        "debt": debt,
        "equity": solvent * equity,
        "default_claim": np.maximum(at @ claims.default_price, 0),
        "multiple": at @ claims.multiple,
        "perpetuity": perpetuity,
    }
    return Curves(numbers, tuple(_firm_warnings(firm, numbers)))


def _firm_warnings(firm: Firm, numbers: dict[str, Array]) -> Iterator[str]:
    if firm.printed:
        yield PRINTED
    if np.isnan(numbers["equity"]).any():
        yield (
            "Equity, leverage and the levered premium are blank at beliefs where equity would be "
            "negative: the barrier is too low for the coupon, and shareholders would default."
        )
    if (numbers["spread"] < NEGATIVE_SPREAD).any():
        yield (
            "The spread is negative at some beliefs: creditors recover more at default than the "
            "coupons are worth. Lower the barrier or the recovery."
        )

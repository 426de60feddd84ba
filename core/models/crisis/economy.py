"""The aggregate economy: the consumption chain and the Epstein-Zin pricing kernel (section 1.1)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.markov import has_one_long_run, reachable, spectral_radius, stationary
from crisislab.core.spec.parameters import Values

MONTHS = 12
UTILITY_TOLERANCE = 1e-14
"""The largest residual of log utility that counts as solved: a hundred times rounding error."""
NO_INFLOW = 1e-14
MOST_STEPS = 200
MOST_HALVINGS = 40
NEAR_LOG = 1e-6
"""Stands in for 1 − γ where that is too small to divide an eigenvalue's logarithm by."""


@dataclass(frozen=True)
class Chain:
    """Monthly log consumption growth, g = μc + σc·ε, with ε standard normal. Its drift μc and
    volatility σc are those of the current state of a Markov chain. Equation (1).
    """

    states: tuple[str, ...]
    transition: Array
    drift: Array
    volatility: Array
    shares: Array
    """The stationary distribution."""
    named_crises: tuple[str, ...] = ()

    @property
    def from_worst(self) -> IntArray:
        """The states from the lowest drift up, the more volatile first where drifts are equal."""
        return np.lexsort((-self.volatility, self.drift))

    @property
    def crises(self) -> NDArray[np.bool_]:
        """Which states are crises: those named, or else the worst one and any just like it."""
        if self.named_crises:
            return np.isin(self.states, self.named_crises)
        worst = self.from_worst[0]
        alike = (self.drift == self.drift[worst]) & (self.volatility == self.volatility[worst])
        return np.arange(len(alike)) == worst if alike.all() else alike

    @property
    def entries(self) -> Array:
        """The probability that a crisis begins in each state; in the worst, if none ever begins."""
        crises = self.crises
        for weights in (self.shares * ~crises, ~crises):
            if (inflow := crises * (weights @ self.transition)).sum() > NO_INFLOW:
                return inflow / inflow.sum()
        return np.eye(len(crises))[next(each for each in self.from_worst if crises[each])]

    @property
    def onset(self) -> int:
        """The state in which a crisis is most likely to begin."""
        return int(self.entries.argmax())


class Preferences(NamedTuple):
    risk_aversion: float
    eis: float
    discount_factor: float


@dataclass(frozen=True)
class Economy:
    """The consumption chain, with the prices that an Epstein-Zin investor sets on its risks."""

    chain: Chain
    risk_aversion: float
    wealth: Array
    """Wealth over monthly consumption, after consuming: λc in equation (3)."""
    state_prices: Array
    """M[i, j]: the price in state i of one unit next month if the state is then j."""

    @property
    def discount(self) -> Array:
        """The price of a one-month riskless bond in each state."""
        return self.state_prices.sum(axis=1)

    @property
    def risk_neutral(self) -> Array:
        """The transition matrix under Q: state prices, with each row scaled to sum to one."""
        return self.state_prices / self.discount[:, None]

    def bond(self, months: int) -> Array:
        """The price of a riskless zero-coupon bond in each state: the row sums of M^months."""
        return np.linalg.matrix_power(self.state_prices, months).sum(axis=1)


def read_chain(values: Values) -> Chain:
    """The scenario's chain, with annual drifts and volatilities turned into monthly ones."""
    if "consumption.transition" in values:
        transition = np.array(values.matrix("consumption.transition"))
        transition /= transition.sum(axis=1, keepdims=True)
    else:
        transition = _three_states(
            values.number("consumption.persistence"),
            values.number("consumption.crisis_persistence"),
            values.number("consumption.crisis_rate") / MONTHS,
        )
    if not has_one_long_run(transition):
        message = (
            "The chain splits into groups of states that never reach each other, so the long-run "
            "means on which earnings and bankruptcy costs are centred do not exist."
        )
        raise NoSolutionError("several-long-runs", message)
    return Chain(
        states=values.texts("consumption.states"),
        transition=transition,
        drift=np.array(values.numbers("consumption.drift")) / MONTHS,
        volatility=np.array(values.numbers("consumption.volatility")) / np.sqrt(MONTHS),
        shares=stationary(transition),
        named_crises=values.texts("consumption.crisis_states"),
    )


def _three_states(stay: float, crisis_stay: float, crisis: float) -> Array:
    """A crisis begins with probability π and continues with p3; it ends in a boom or a recession
    with equal probability. Outside crises the state persists with probability p.

    Equation (15), with its first two rows scaled by 1 − π so that they sum to one.
    """
    calm, leave = 1 - crisis, (1 - crisis_stay) / 2
    return np.array(
        [
            [stay * calm, (1 - stay) * calm, crisis],
            [(1 - stay) * calm, stay * calm, crisis],
            [leave, leave, crisis_stay],
        ]
    )


def solve_economy(values: Values) -> Economy:
    """The state prices M[i, j] = P[i, j]·E[kernel | the state moves from i to j].

    With v = ln(V/C) the log of utility over consumption, and q the log certainty equivalent of next
    month's V over today's C, the kernel is β·exp(−γg + (1/ψ − γ)(v′ − q)). This is equation (2),
    written with utility so that it also holds at ψ = 1 and at γ = 1.
    """
    chain = read_chain(values)
    preferences = Preferences(*(values.number(f"preferences.{n}") for n in Preferences._fields))
    gamma, eis, beta = preferences
    _require_finite_wealth(chain, preferences)
    utility = _log_utility(chain, preferences)
    equivalent, _ = _certainty_equivalent(chain, gamma, utility)
    growth = -gamma * chain.drift + (gamma * chain.volatility) ** 2 / 2
    news = np.where(chain.transition > 0, utility - equivalent[:, None], 0.0)
    prices = chain.transition * beta * np.exp(growth[:, None] + (1 / eis - gamma) * news)
    wealth = beta / (1 - beta) * np.exp((1 - 1 / eis) * equivalent)
    return Economy(chain, gamma, wealth, prices)


def _require_finite_wealth(chain: Chain, preferences: Preferences) -> None:
    """Wealth is finite if β·exp((1 − 1/ψ)g) < 1, for the risk-adjusted long-run growth g that
    each state can look forward to (Borovička and Stachurski, 2020)."""
    gamma, eis, beta = preferences
    power = 1 - gamma if abs(1 - gamma) > NEAR_LOG else NEAR_LOG
    tilt = power * chain.drift + (power * chain.volatility) ** 2 / 2
    for state, ahead in zip(chain.states, reachable(chain.transition), strict=True):
        top = tilt[ahead].max()
        weighted = np.exp(tilt[ahead] - top)[:, None] * chain.transition[np.ix_(ahead, ahead)]
        growth = (np.log(max(spectral_radius(weighted), np.finfo(float).tiny)) + top) / power
        if np.log(beta) + (1 - 1 / eis) * growth >= 0:
            message = (
                f"Wealth is infinite in the {state} state: with risk-adjusted consumption growth "
                f"of {MONTHS * growth:.1%} per year and an EIS of {eis:g}, the discount factor "
                f"must be below {np.exp((1 / eis - 1) * growth):.5f}."
            )
            raise NoSolutionError("infinite-wealth", message)


def _certainty_equivalent(chain: Chain, gamma: float, utility: Array) -> tuple[Array, Array]:
    """q in each state, and its derivatives with respect to next month's v, where

    q[i] = μc + (1 − γ)σc²/2 + ln Σⱼ P[i, j]·exp((1 − γ)v[j]) / (1 − γ).
    """
    power = 1 - gamma
    growth = chain.drift + power * chain.volatility**2 / 2
    if power == 0:
        return growth + chain.transition @ utility, chain.transition
    scaled = np.where(chain.transition > 0, power * utility, -np.inf)
    top = scaled.max(axis=1)
    weights = chain.transition * np.exp(scaled - top[:, None])
    total = weights.sum(axis=1)
    # The second form keeps its digits as γ nears one.
    shortfall = (chain.transition * np.expm1(scaled - top[:, None])).sum(axis=1)
    log_total = np.where(total < 0.5, np.log(total), np.log1p(shortfall.clip(-0.5)))
    return growth + (top + log_total) / power, weights / total[:, None]


def _recursion(chain: Chain, preferences: Preferences, utility: Array) -> tuple[Array, Array]:
    """The residual of v = ln(1 − β + β·exp(ρq))/ρ, with ρ = 1 − 1/ψ, and its Jacobian."""
    gamma, eis, beta = preferences
    rho = 1 - 1 / eis
    equivalent, weights = _certainty_equivalent(chain, gamma, utility)
    with np.errstate(over="ignore", invalid="ignore"):
        rise = beta * np.expm1(rho * equivalent)
        implied = np.log1p(rise) / rho if rho else beta * equivalent
        future_share = (beta + rise) / (1 + rise)
    return implied - utility, future_share[:, None] * weights - np.eye(len(utility))


def _log_utility(chain: Chain, preferences: Preferences) -> Array:
    """Solve the recursion for v by Newton's method, halving any step that worsens the residual."""
    utility = np.zeros(len(chain.states))
    residual, jacobian = _recursion(chain, preferences, utility)
    for _ in range(MOST_STEPS):
        error = np.abs(residual).max()
        if error < UTILITY_TOLERANCE * max(1.0, np.abs(utility).max()):
            return utility
        step = np.linalg.lstsq(jacobian, -residual)[0]
        for _ in range(MOST_HALVINGS):
            residual, jacobian = _recursion(chain, preferences, utility + step)
            if np.abs(residual).max() < error:
                break
            step /= 2
        utility = utility + step
    message = "Wealth is too close to infinite to compute. Lower the discount factor."
    raise NoSolutionError("infinite-wealth", message)

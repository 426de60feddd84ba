"""The length and depth of a crisis: an unbroken spell in the chain's crisis states.

Write a for the distribution of its first state, T for the transitions among crisis states, and
e = 1 − T·1 for the probability of leaving them. With one crisis state, a = 1 and T = p3.
"""

import numpy as np
from scipy.special import ndtr

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.markov import spectral_radius

from ..economy import Chain

TAIL_LEFT_OUT = 1e-9
MOST_LENGTHS = 20_000
ENDLESS = 1 - 1e-12
REACH = 8.0
"""A normal variable is taken to lie within this many standard deviations of its mean."""
MOST_FREQUENCIES = 200_000


class Spells:
    def __init__(self, chain: Chain) -> None:
        self.states = states = np.flatnonzero(chain.crises)
        self.name = " or ".join(chain.states[each] for each in states)
        self.first, self.within = chain.entries[states], chain.transition[np.ix_(states, states)]
        self.exits = (chain.transition * ~chain.crises)[states]
        """The probability of moving to each state that is no crisis."""
        self.drift, self.volatility = chain.drift[states], chain.volatility[states]

    def visits(self, factors: Array | float = 1.0) -> Array:
        """a·(I − DT)⁻¹·D with D = diag(factors); NaN if the sum diverges.

        With D = I these are the expected months in each state.
        """
        factors = factors * np.ones(len(self.states))
        step = factors[:, None] * self.within
        if spectral_radius(step) >= ENDLESS:
            return np.full(len(step), np.nan)
        return np.linalg.solve((np.eye(len(step)) - step).T, self.first) * factors

    @property
    def mean_fall(self) -> float:
        """1 − E[C at the end / C at the start] = 1 − a·(I − DT)⁻¹·D·e, for D = exp(μc + σc²/2)."""
        growth = np.exp(self.drift + self.volatility**2 / 2)
        never_ends = 0 * self.visits().sum()
        return float(1 - self.visits(growth) @ self.exits.sum(axis=1) + never_ends)

    @property
    def mean_volatility(self) -> float:
        """The root mean square of σc over the months of a crisis."""
        months = self.first if np.isnan(self.visits()).any() else self.visits()
        return float(np.sqrt(months @ self.volatility**2 / months.sum()))

    def endings(self, longest: int) -> Array:
        """Row n − 1 is T^(n − 1)·e: the probability, from each state, of exactly n months left."""
        rows = [self.exits.sum(axis=1)]
        for _ in range(longest - 1):
            rows.append(self.within @ rows[-1])
        return np.array(rows)

    def longer_than(self, months: IntArray) -> Array:
        """The probability of more than n months: a·Tⁿ·1."""
        return np.array([self.first @ np.linalg.matrix_power(self.within, n) for n in months]).sum(
            1
        )

    def length_chances(self) -> Array:
        """The probability of 1, 2, … months, until next to none is left."""
        longest = 1 + np.log(TAIL_LEFT_OUT) / np.log(
            np.clip(spectral_radius(self.within), 0.1, ENDLESS)
        )
        longest = int(min(longest, MOST_LENGTHS))
        while longest < MOST_LENGTHS and self.longer_than(np.array([longest]))[0] > TAIL_LEFT_OUT:
            longest *= 2
        if self.longer_than(np.array([longest]))[0] > TAIL_LEFT_OUT:
            message = f"A spell in the {self.name} state almost never ends."
            raise NoSolutionError("endless-crisis", message)
        return self.endings(longest) @ self.first

    def growth_below(self, levels: Array) -> Array:
        """The probability that log consumption changes by less than each level over a crisis.

        If the states are alike, the change is normal given the length. Otherwise its characteristic
        function φ(u) = a·(I − DT)⁻¹·D·e, with D = exp(iuμc − u²σc²/2), is inverted as in Davies
        (1973): ½ − Σ Im(φ(u)·exp(−iux))/(πk) over k = ½, 1½, …, where u = 2πk/(the widest range).
        """
        chances = self.length_chances()
        if not (np.ptp(self.drift) or np.ptp(self.volatility)):
            lengths = np.arange(1, len(chances) + 1)
            shortfall = levels[:, None] - lengths * self.drift[0]
            return ndtr(shortfall / (self.volatility[0] * np.sqrt(lengths))) @ chances
        noise = REACH * self.volatility.max() * np.sqrt(len(chances))
        step = 2 * np.pi / (len(chances) * np.abs(self.drift).max() + noise + np.abs(levels).max())
        if (count := REACH / self.volatility.min() / step) > MOST_FREQUENCIES:
            message = "A crisis state's volatility is too low to compute the depth of crises."
            raise NoSolutionError("unresolved-depth", message)
        halves = np.arange(int(count) + 1) + 0.5
        u = step * halves[:, None]
        factors = np.exp(1j * u * self.drift - (u * self.volatility) ** 2 / 2)
        systems = np.eye(len(self.states)) - factors[..., None] * self.within
        ends = (factors * self.exits.sum(axis=1))[..., None]
        terms = np.linalg.solve(systems, ends)[..., 0] @ self.first / (np.pi * halves)
        below = [0.5 - (terms @ np.exp(-1j * u[:, 0] * level)).imag for level in levels]
        return np.clip(below, 0, 1)

    def courses(self, longest: int, each: int, random: np.random.Generator) -> np.ndarray:
        """For every length up to `longest`, `each` draws of the states, as places in `states`.

        Shape (longest × each, longest), by the months left less one. Given n months left, a move to
        state j has a probability in proportion to T[i, j]·(T^(n − 1)·e)[j].
        """
        courses = np.zeros((longest * each, longest), np.int8, order="F")
        weights = np.tile(self.first, (len(courses), 1))
        for left, ending in reversed(list(enumerate(self.endings(longest)))):
            begun = slice(left * each, None)
            cumulative = (weights[begun] * ending).cumsum(axis=1)
            draws = random.random((len(cumulative), 1)) * cumulative[:, -1:]
            courses[begun, left] = (cumulative < draws).sum(axis=1)
            weights[begun] = self.within[courses[begun, left]]
        return courses

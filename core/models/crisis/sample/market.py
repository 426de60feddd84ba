"""The moments of firms' returns, and of the equal-weighted market, under an exact distribution.

Given the month's states and shared shock, firms are independent. So the market's mean square is
that of the *common* return, E[R | what firms share], plus the rest of a firm's over their number.

A return is a series Σ aₙ·Heₙ(z)/n! in the Hermite polynomials of the firm's earnings shock z. If a
share λ of that shock's variance is common, the common return has mean square Σ λⁿ·āₙ²/n!, where āₙ
is the mean of aₙ over the firms of the month. Three terms are enough. That mean moves with the
history of shared shocks, which `_history_covariances` allows for.
"""

import numpy as np
from numpy.polynomial.legendre import legvander

from crisislab.core.numerics.arrays import Array

from ..capital_structure.claims import Claims
from ..firm import Dynamics
from ..pricing.returns import payoff_moments
from .distribution import Distribution, in_sample
from .postwar import SampleChain

SHAPES = 6
"""The polynomials by which a month's density may depart from the long-run one."""
WIDTH, NARROWEST = 2.0, 0.05
"""The shapes vary over this many standard deviations of log coverage, of at least that size."""
RIDGE = 1e-8
"""Keeps their inner products invertible where almost all firms are at one coverage."""


def return_moments(claims: Claims, chain: SampleChain, found: Distribution, firms: int) -> Array:
    """E[R], E[R²] and the market's mean square, for excess returns in the sample."""
    firm, mesh, grid = claims.firm, claims.mesh, found.space.grid
    dynamics, total = in_sample(firm, chain), found.firms.sum(axis=1)
    # Per unit of earnings the moments are as smooth as equity is, so its mesh can carry them.
    powers = np.array([1, 2, 1, 1])
    payoffs = payoff_moments(claims, dynamics, mesh.nodes) * np.exp(
        -mesh.nodes.x[:, None, None] * powers
    )
    coefficients = mesh.fit(payoffs.reshape(len(payoffs), -1))
    values = mesh.evaluate(np.column_stack((claims.equity, coefficients)), grid.points)
    gross = (values[:, 1:] / values[:, :1]).reshape(len(values), -1, 4)
    gross[..., 1] /= values[:, :1]

    every, crossing = found.space.on_grid(np.column_stack((total, found.crossing)))
    crises, covariances = firm.economy.chain.crises, _history_covariances(claims, dynamics, found)
    spreads, mean, square, common = _spreads(found), 0.0, 0.0, 0.0
    for i in np.flatnonzero(chain.months):
        here = slice(*grid.starts[i : i + 2])
        riskless, returns = 1 / firm.economy.discount[i], gross[here]
        returns[..., 1] += riskless * (riskless - 2 * returns[..., 0])
        returns[..., 0] -= riskless
        # Firms at the end of a crisis have more leverage than those at its start.
        crosses = crises != crises[i]
        weights = np.where(crosses, crossing[here, None], (every - crossing)[here, None])
        alike = np.where(crosses, chain.transition[i] @ crosses, chain.transition[i] @ ~crosses)
        weights = weights * chain.transition[i] / alike.clip(np.finfo(float).tiny)
        sums, shares = np.einsum("pj,pjm->jm", weights, returns), weights.sum(axis=0)

        shapes = _shapes(grid.points.x[here], *spreads[:, i])
        moments = shapes.T * every[here] @ returns.reshape(len(returns), -1)
        loadings = _inverse_gram(shapes, every[here]) @ moments
        history = (loadings * (covariances[i] @ loadings)).sum(axis=0).reshape(-1, 4)
        shared = (firm.systematic_vol[i] / firm.volatility[i]) ** 2
        squares = sums**2 / shares[:, None].clip(np.finfo(float).tiny) + shares[:, None] * history
        common += squares.sum(axis=0) @ [1, 0, shared, shared**2 / 2]
        mean, square = mean + sums[:, 0].sum(), square + sums[:, 1].sum()
    return np.array([mean, square, common + (square - common) / firms]) / every.sum()


def _spreads(found: Distribution) -> Array:
    """The mean and standard deviation of log coverage in each state; shape (2, states)."""
    x, state = found.space.points
    weights = (found.space.mass * found.firms.sum(axis=1)).clip(0) + np.finfo(float).tiny
    mass, first, second = (np.bincount(state, weights * x**power) for power in range(3))
    mean = first / mass
    return np.array([mean, np.sqrt((second / mass - mean**2).clip(NARROWEST**2))])


def _shapes(x: Array, mean: Array, deviation: Array) -> Array:
    """Polynomials in a number that firms spread over about evenly, from −1 to 1."""
    return legvander(np.tanh((x - mean) / (WIDTH * deviation)), SHAPES - 1).astype(float)


def _inverse_gram(shapes: Array, weights: Array) -> Array:
    gram = (shapes.T * weights) @ shapes
    return np.linalg.inv(gram + (RIDGE * gram[0, 0] + np.finfo(float).tiny ** 0.5) * np.eye(SHAPES))


def _history_covariances(claims: Claims, dynamics: Dynamics, found: Distribution) -> Array:
    """In each state, the covariance over months of firms' mean of each shape.

    Those means m follow m′ = (T + σ·ε·T₁)·m, with ε the shared shock and T the forward equation
    projected on the shapes. So their second moments solve a small linear system.
    """
    space, count, size = found.space, len(dynamics.drift), SHAPES**2
    density = found.firms.sum(axis=1)
    shapes = _shapes(space.points.x, *_spreads(found)[:, space.points.state])
    reading = np.zeros((count, SHAPES, len(density)))
    for j, block in enumerate(space.blocks):
        reading[j, :, block] = shapes[block].T * space.mass[block]
    system = np.zeros((count, size, count, size))
    for i, block in enumerate(space.blocks):
        if density[block].any():
            own, drift, volatility = shapes[block], dynamics.drift[i], dynamics.volatility[i]
            departures = (
                own * density[block, None] @ _inverse_gram(own, (space.mass * density)[block])
            )
            moved = space.arrivals(i, drift, volatility) @ departures
            moves = reading @ [
                moved[None],
                claims.firm.systematic_vol[i] * space.shifted(moved)[None],
            ]
            pairs = np.einsum("kjab,kjcd->jacbd", moves, moves).reshape(count, size, size)
            system[:, :, i] = dynamics.weights[i, :, None, None] * pairs
    system = np.eye(count * size) - system.reshape(count * size, -1)
    system[::size, ::size] += 1  # The first shape is 1, so its squares sum to one.
    seconds = np.linalg.solve(system, np.arange(count * size) % size == 0).reshape(
        count, SHAPES, -1
    )
    seconds /= np.where(seconds[:, :1, :1] > 0, seconds[:, :1, :1], np.inf)
    return seconds - seconds[:, :1] * seconds[:, :, :1]

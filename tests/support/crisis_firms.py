"""A slow, direct simulation of one firm's future, sharing no code with the recursions."""

from typing import NamedTuple

import numpy as np

from crisislab.core.models.crisis.capital_structure.mesh import Points


class Month(NamedTuple):
    discount: np.ndarray
    alive: np.ndarray
    defaults: np.ndarray
    loss: np.ndarray
    underlying: np.ndarray
    """The share plus all special dividends so far, per unit of the first coupon."""


def futures(claims, x, state, months, measure, *, firm=None, paths=200_000, seed=0):
    """Yield each month of many paths of a firm whose debt was issued in state 0."""
    firm, random = firm or claims.firm, np.random.default_rng(seed)
    transition, drift, volatility = getattr(firm, measure)
    default, target, issuance = claims.thresholds
    grids = [np.linspace(low, high, 4000) for low, high in zip(default, issuance, strict=True)]
    shares = [
        claims.per_coupon(claims.equity, Points(grid, np.full(len(grid), i)))
        for i, grid in enumerate(grids)
    ]
    x, state = np.full(paths, float(x)), np.full(paths, state)
    alive, face = np.ones(paths, bool), np.full(paths, claims.face_value[0])
    discount, coupon, dividends = np.ones(paths), np.ones(paths), np.zeros(paths)
    for _ in range(months):
        discount = discount * firm.economy.discount[state]
        x = x + drift[state] + volatility[state] * random.standard_normal(paths)
        state = (random.random(paths)[:, None] > transition.cumsum(1)[state, :-1]).sum(1)
        defaults = alive & (x <= default[state])
        alive = alive & ~defaults
        loss = 1 - (1 - firm.bankruptcy_cost[state]) * claims.assets[state] * np.exp(x) / face
        issues = alive & (x >= issuance[state])
        scale = np.where(issues, np.exp(x - target[state]), 1.0)
        proceeds = ((1 - firm.terms.debt_issuance_cost) * scale - 1) * claims.book_debt[state]
        dividends = dividends + issues * coupon * proceeds
        coupon, x = coupon * scale, np.where(issues, target[state], x)
        face = np.where(issues, claims.face_value[state], face)
        share = np.empty(paths)
        for i, (grid, values) in enumerate(zip(grids, shares, strict=True)):
            share[state == i] = np.interp(x[state == i], grid, values)
        yield Month(discount, alive, defaults, loss, alive * coupon * share + dividends)


def within_sampling_error(draws, exact, errors=4.0):
    return abs(draws.mean() - exact) < errors * draws.std() / np.sqrt(len(draws))

"""The fits that are nearly as good as the best: points x whose Σ r_i(x)² is at most a limit.

Anything that depends on x has a range over those points. `walk` finds points that lie as far as
it can reach along given directions; to stretch the range of a derived figure, add its gradient.
"""

import warnings
from typing import NamedTuple

import numpy as np
from scipy import optimize

from .arrays import Array
from .least_squares import Batch, Box

AIM = 0.9
"""A step aims to use this share of the room below the limit, so that it tends to land inside."""
FAR_ENOUGH = 0.03
"""A walk ends once its next step would add less than this share to the distance gone."""
FAR_OUT = 3.0
"""A step shrinks its trust region if it passes the limit by this many times that room."""
SMOOTHING = 1e-7
"""The surface may miss a run by a little, so that runs close together do not make it swing."""
FIRST_RADIUS = 0.5
"""The longest first step, relative to the parameters' scales."""
RIDGE = 1e-6
"""This share of the Jacobian's norm is added to each slope, to bound unidentified directions."""


class Centre(NamedTuple):
    """The best point, with the residuals and their Jacobian there."""

    point: Array
    residuals: Array
    slopes: Array


def walk(
    residuals: Batch, best: Centre, box: Box, limit: float, runs: int, directions: Array
) -> Array:
    """Points whose sum of squares was computed and is at most `limit`; shape (points, parameters).

    The first is the best point. For each row c of `directions`, two walks of at most `runs` runs
    raise and lower c'x, while the other parameters adjust. Such fits often lie along a curved
    valley, so all walks step together and pool their runs in one `_Surface`. Each step goes as far
    as that surface allows, within a trust region around the furthest point found so far.
    """
    sizes, lowest = box.sizes(best.point), float(best.residuals @ best.residuals)
    lower, upper = (box.lower - best.point) / sizes, (box.upper - best.point) / sizes
    pulls = [c / np.linalg.norm(c) for c in np.vstack((directions, -directions)) * sizes if c.any()]
    surface, inside = _Surface(best, sizes), [np.zeros(len(sizes))]
    radii, aim = np.full(len(pulls), FIRST_RADIUS), lowest + AIM * (limit - lowest)

    def point_at(move: Array) -> Array:
        return np.clip(best.point + move * sizes, box.lower, box.upper)

    for _ in range(runs):
        steps = {}
        for index, (pull, radius) in enumerate(zip(pulls, radii, strict=True)):
            here = inside[int(np.argmax(np.array(inside) @ pull))]
            ends = np.maximum(lower, here - radius), np.minimum(upper, here + radius)
            move = surface.furthest(pull, here, ends, aim)
            if pull @ (move - here) > FAR_ENOUGH * pull @ here:
                steps[index] = move, np.abs(move - here).max()
        values = residuals([point_at(move) for move, _ in steps.values()])
        for (index, (move, length)), value in zip(steps.items(), values, strict=True):
            if value is None:
                radii[index] = length / 2
                continue
            surface.learn(move[None], value[None])
            if value @ value <= limit:
                inside.append(move)
                radii[index] = max(radii[index], 2 * length)
            elif value @ value > limit + FAR_OUT * (limit - lowest):
                radii[index] = 0.7 * length
    return np.array([point_at(move) for move in inside])


def extrapolate(best: Centre, box: Box, limit: float, directions: Array) -> Array:
    """The points that `walk` would reach if the residuals were linear. It makes no runs."""
    ends = (_furthest(best, box, limit, each) for each in (*directions, *-directions))
    return np.array([best.point, *ends])


class _Surface:
    """A polynomial stand-in for the residuals, in d = (x − best point) / scales.

        r(d) = r + Jd + Σ_k a_k K(d, d_k),   K(d, e) = (d'e)² + (d'e)³ / 3

    It keeps the value and slopes at the best point, and the a_k make it pass through every run d_k.
    """

    def __init__(self, best: Centre, sizes: Array) -> None:
        self._value, self._slopes = best.residuals, best.slopes * sizes
        self._moves, self._bends = np.empty((0, len(sizes))), np.empty((0, len(best.residuals)))
        self._weights: Array = self._bends

    def learn(self, moves: Array, values: Array) -> None:
        self._moves = np.vstack((self._moves, moves))
        self._bends = np.vstack((self._bends, values - self._value - moves @ self._slopes.T))
        products = self._moves @ self._moves.T
        kernel = products**2 + products**3 / 3
        kernel += np.diag(SMOOTHING * np.diag(kernel) + np.finfo(float).eps)
        self._weights = np.asarray(np.linalg.solve(kernel, self._bends), float)

    def at(self, move: Array) -> Array:
        products = self._moves @ move
        return self._value + self._slopes @ move + (products**2 + products**3 / 3) @ self._weights

    def slopes_at(self, move: Array) -> Array:
        products = self._moves @ move
        return self._slopes + (self._weights.T * (2 * products + products**2)) @ self._moves

    def furthest(self, pull: Array, start: Array, ends: tuple[Array, Array], aim: float) -> Array:
        """The d between the ends that maximises pull'd subject to |r(d)|² ≤ `aim`."""
        room = {
            "type": "ineq",
            "fun": lambda d: 1 - np.sum(self.at(d) ** 2) / aim,
            "jac": lambda d: -2 * self.at(d) @ self.slopes_at(d) / aim,
        }
        with warnings.catch_warnings():  # SLSQP warns when it clips a step to the bounds.
            warnings.simplefilter("ignore", RuntimeWarning)
            found = optimize.minimize(
                lambda d: (-pull @ d, -pull),
                start,
                jac=True,
                method="SLSQP",
                bounds=optimize.Bounds(*ends),
                constraints=room,
                options={"ftol": 1e-5, "maxiter": 40},
            )
        return np.clip(found.x, *ends) if np.isfinite(found.x).all() else start


def _furthest(centre: Centre, box: Box, limit: float, direction: Array) -> Array:
    """The x + d in the box that maximises c'd subject to |r + Jd|² ≤ `limit`.

    With H = J'J and d₀ the least-squares step, d(t) = d₀ + t H⁻¹c minimises |r + Jd|² − 2t c'd.
    This follows that path from t = 0 to the limit, and holds a parameter once it meets a bound.
    """
    sizes, count = box.sizes(centre.point), len(direction)
    scaled, pull = centre.slopes * sizes, direction * sizes
    slopes = np.vstack((scaled, RIDGE * (np.linalg.norm(scaled) or 1.0) * np.eye(count)))
    value = np.append(centre.residuals, np.zeros(count))
    lower, upper = (box.lower - centre.point) / sizes, (box.upper - centre.point) / sizes
    move, free = np.zeros(count), np.ones(count, bool)
    while free.any():
        inverse, now = np.linalg.pinv(slopes[:, free]), value + slopes @ move
        step, along = np.zeros(count), inverse.T @ pull[free]
        step[free] = -inverse @ now
        room = limit - np.sum((now + slopes @ step) ** 2)
        if room > 0 and along.any():
            step[free] += np.sqrt(room) * inverse @ along / np.linalg.norm(along)
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = np.where(step == 0, np.inf, (np.where(step > 0, upper, lower) - move) / step)
        move += min(1.0, shares.min()) * step
        if shares.min() >= 1:
            break
        free[shares.argmin()] = False
    return np.clip(centre.point + move * sizes, box.lower, box.upper)

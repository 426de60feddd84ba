"""A switching diffusion as a Markov chain on a mesh: a second method for the boundary solver."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

STEP = 0.005
"""In log coverage. Boundaries and restarts must be multiples of it."""


class Mesh:
    """Finite differences between boundaries that are given in log coverage."""

    def __init__(self, process, lower, upper):
        self.y = np.arange(round(min(lower) / STEP), round(max(upper) / STEP) + 1) * STEP
        size, half = len(self.y), process.vol**2 / 2
        below = self.y[None] < np.array(lower)[:, None] + STEP / 2
        above = self.y[None] > np.array(upper)[:, None] - STEP / 2
        self.alive = ~(below | above).ravel()
        state = np.repeat([0, 1], size)
        self.stops = np.array(
            [side.ravel() & (state == j) for side in (below, above) for j in (0, 1)]
        ).T
        blocks = [[None, None], [None, None]]
        for i in (0, 1):
            curve, slope = half[i] / STEP**2, (process.drift[i] - half[i]) / (2 * STEP)
            centre = -2 * curve - process.exit_rate[i] - process.rate[i]
            bands = [curve - slope, centre, curve + slope]
            blocks[i][i] = sparse.diags(bands, [-1, 0, 1], shape=(size, size))
            blocks[i][1 - i] = process.exit_rate[i] * sparse.identity(size)
        self.generator = sparse.diags(1.0 * self.alive) @ sparse.bmat(blocks)

    def at(self, values, y):
        """By (point, state, …)."""
        return values.reshape(2, len(self.y), *values.shape[1:])[:, self._node(y)].swapaxes(0, 1)

    def stop_prices(self):
        system = sparse.diags(1.0 * ~self.alive) - self.generator
        return splu(system.tocsc()).solve(1.0 * self.stops)

    def within(self, years, restart, *, at_default=(0, 0), at_horizon=0, flow=0):
        """The value of these payments; at an upper boundary the claim goes on from `restart`."""
        size, steps = len(self.y), 200
        links = sparse.lil_matrix((2 * size, 2 * size))
        for j in (0, 1):
            links[np.flatnonzero(self.stops[:, 2 + j]), j * size + self._node(restart[j])] = 1
        paid = self.stops[:, :2] @ np.array(at_default, dtype=float)

        def implicit(count):
            solver = splu(
                (sparse.identity(2 * size) - years / count * self.generator - links).tocsc()
            )
            value = np.full(2 * size, float(at_horizon))
            for _ in range(count):
                value = solver.solve(np.where(self.alive, value + flow * years / count, paid))
            return value

        return 2 * implicit(2 * steps) - implicit(steps)

    def _node(self, y):
        return np.rint((np.asarray(y) - self.y[0]) / STEP).astype(int)

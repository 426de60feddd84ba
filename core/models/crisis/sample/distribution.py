"""The exact stationary distribution of firms, from the forward equation.

A firm's life falls into spells that begin at a target and end in default or an issue. The time
that a spell spends at each coverage solves a linear equation; the states in which spells begin
form a Markov chain of their own.
"""

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.markov import stationary

from ..capital_structure.mesh import Mesh, Points, Step, build_mesh
from ..firm import Firm
from .grid import CrossSection, Grid


def stationary_firms(firm: Firm, grid: Grid, fineness: float = 1.0) -> CrossSection:
    """The long-run distribution of firm-months, with crises as often as the chain has them."""
    thresholds, dynamics = grid.thresholds, firm.actual
    targets = Points.each_state(thresholds.target)
    # Firms arrive from every state, so the calmest one sets the finest detail everywhere.
    scales = np.full_like(firm.volatility, firm.volatility.min())
    mesh = build_mesh(thresholds, scales, fineness, landmarks=np.concatenate(thresholds))
    nodes, widths = _quadrature(grid)
    months = widths[:, None] * mesh.evaluate(_spell_densities(firm, mesh), nodes).clip(0)
    months *= firm.economy.chain.shares[nodes.state, None] > 0

    # A spell's first month is spent exactly at the target.
    places = Points(np.r_[nodes.x, targets.x], np.r_[nodes.state, targets.state])
    months = np.vstack((months, np.eye(len(targets.x))))
    step = Step(dynamics, places)
    endings = months.T @ (step.below(thresholds.default) + step.above(thresholds.issuance))
    beginnings = stationary(endings / endings.sum(axis=1, keepdims=True))
    weights = np.array([grid.spread(places, spell) for spell in (months * beginnings).T])
    return CrossSection(grid, weights / weights.sum())


def _spell_densities(firm: Firm, mesh: Mesh) -> Array:
    """Expected months at each coverage after a spell's first; shape (size, state it began in)."""
    (transition, drift, volatility), nodes = firm.actual, mesh.nodes
    arrivals = transition[:, nodes.state].T
    carried = np.hstack(
        [
            arrivals[:, [i]]
            * basis.smoothed(nodes.x - drift[i], np.full_like(nodes.x, volatility[i]))
            for i, basis in enumerate(mesh.bases)
        ]
    )
    z = (nodes.x[:, None] - mesh.thresholds.target - drift) / volatility
    from_target = arrivals * np.exp(-z * z / 2) / (np.sqrt(2 * np.pi) * volatility)
    return np.linalg.solve(mesh.at_nodes - carried, from_target)


def _quadrature(grid: Grid) -> tuple[Points, Array]:
    """Two Gauss-Legendre nodes in each cell of the grid, and their weights."""
    points = grid.points
    width = np.minimum(
        grid.spacing[points.state], grid.thresholds.issuance[points.state] - points.x
    )
    inside = width > 0
    fractions = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
    x = points.x[inside, None] + width[inside, None] * fractions
    return Points(x.ravel(), points.state[inside].repeat(2)), width[inside].repeat(2) / 2

"""Results against one or two parameters, and parameters ranked by a result's elasticity."""

from .axes import MOST_POINTS, Axis
from .elasticity import elasticities
from .grid import sweep

__all__ = ["MOST_POINTS", "Axis", "elasticities", "sweep"]

"""Scenarios side by side: of one model on any table, of several on what the models share."""

from .comparison import MOST_SCENARIOS, compare

__all__ = ["MOST_SCENARIOS", "compare"]

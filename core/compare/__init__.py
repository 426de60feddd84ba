"""Comparing scenarios: on any table within one model, and on shared quantities across models."""

from .comparison import MOST_SCENARIOS, compare

__all__ = ["MOST_SCENARIOS", "compare"]

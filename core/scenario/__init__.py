"""Scenario files: finding, reading, validating and saving them."""

from .loading import load, load_text
from .scenario import BASELINE, Counterfactual, Scenario

__all__ = ["BASELINE", "Counterfactual", "Scenario", "load", "load_text"]

"""Numerical tools that belong to no single model."""

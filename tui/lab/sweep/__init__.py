"""Sweeps, and parameters ranked by elasticity."""

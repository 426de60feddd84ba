"""Estimation, and solving for the value that gives a cell."""

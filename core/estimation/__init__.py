"""Estimating a scenario's parameters by matching cells of its tables to target moments."""

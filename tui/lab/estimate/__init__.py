"""Estimating parameters, and solving for the parameter value that gives a chosen result."""

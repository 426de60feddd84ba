"""The tables and charts of the stochastic-variance model."""

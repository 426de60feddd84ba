"""Fitting a scenario's parameters to targets, and the model-free pieces that this is built from."""

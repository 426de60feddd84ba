"""Switching counterfactuals on and off, and making them."""

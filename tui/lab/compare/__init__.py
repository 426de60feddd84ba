"""Comparing scenarios side by side."""

"""Scenario files: editing, saving, and reloading after changes made outside the lab."""

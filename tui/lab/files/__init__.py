"""Scenario files: browsing, editing, saving, and following changes made outside."""

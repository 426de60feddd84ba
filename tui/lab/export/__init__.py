"""Exporting tables, charts and datasets, and copying to the clipboard."""

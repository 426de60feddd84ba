"""Exporting what is on view, or everything."""

"""The screen that shows how a data file is read."""

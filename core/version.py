"""The version of the program and of the files it writes."""

VERSION = "0.2.0"

FORMAT = 1
"""The newest layout of scenario, result and checkpoint files that this version reads."""

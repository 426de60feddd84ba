"""The terminal front ends: the command line and the lab. No economics lives here."""

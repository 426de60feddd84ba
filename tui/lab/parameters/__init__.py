"""The parameter list, and typing a value."""

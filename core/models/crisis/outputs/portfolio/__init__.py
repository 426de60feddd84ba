"""The tables of a user's own firms."""

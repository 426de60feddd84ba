"""Showing a table: its grid, its charts, its definitions, and the screen that holds them."""
